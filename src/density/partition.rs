//! Disjoint sets of latents.

use rustc_hash::FxHashMap;

use crate::symbolic::expr::Latent;

#[derive(Default)]
pub(super) struct Partition(FxHashMap<Latent, Latent>);

impl Partition {
    /// The least latent in the same set.
    pub fn leader(&mut self, mut latent: Latent) -> Latent {
        while let Some(&parent) = self.0.get(&latent) {
            let grandparent = self.0.get(&parent).copied().unwrap_or(parent);
            self.0.insert(latent, grandparent);
            latent = grandparent;
        }
        latent
    }

    pub fn join(&mut self, latents: impl IntoIterator<Item = Latent>) {
        let leaders: Vec<_> = latents.into_iter().map(|latent| self.leader(latent)).collect();
        if let Some(&least) = leaders.iter().min() {
            self.0
                .extend(leaders.into_iter().filter(|leader| *leader != least).map(|leader| (leader, least)));
        }
    }
}
