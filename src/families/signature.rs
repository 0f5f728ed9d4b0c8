//! The names and types of the distributions.

use super::family::{Family, Signature};
use super::table::{ALL, with_family};
use crate::base::{BaseType, Distribution};

impl Distribution {
    #[inline]
    fn described(self) -> &'static Signature {
        with_family!(self, F => &F::SIGNATURE)
    }

    /// Every name that a program may use, with the printed ones first.
    pub(crate) fn names() -> impl Iterator<Item = (&'static str, Self)> + Clone {
        let others =
            |family: &'static Self| family.described().names[1..].iter().map(|name| (*name, *family));
        ALL.iter().map(|family| (family.name(), *family)).chain(ALL.iter().flat_map(others))
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        ALL.iter().copied().find(|family| family.described().names.contains(&name))
    }

    pub(crate) fn name(self) -> &'static str {
        self.described().names[0]
    }

    /// Each parameter's name and type. `Categorical` takes any number of its one parameter.
    pub(crate) fn parameters(self) -> &'static [(&'static str, BaseType)] {
        self.described().parameters
    }

    /// The name with its parameters, such as `Binomial(n, p)`.
    pub(crate) fn signature(self) -> String {
        let names: Vec<_> = self.parameters().iter().map(|(name, _)| *name).collect();
        format!("{}({})", self.name(), names.join(", "))
    }

    pub(crate) fn accepts(self, types: &[BaseType]) -> bool {
        match self {
            Self::Categorical => types.iter().all(|ty| *ty == BaseType::Real),
            _ => types.iter().eq(self.parameters().iter().map(|(_, ty)| ty)),
        }
    }

    #[inline]
    pub(crate) fn result_type(self) -> BaseType {
        self.described().result
    }

    pub(crate) fn has_finite_support(self) -> bool {
        self.described().has_finite_support
    }

    pub(crate) fn is_gaussian(self) -> bool {
        matches!(self, Self::Gaussian | Self::Normal | Self::GaussianFromMeanAndPrecision)
    }

    /// What valid parameters are, for messages.
    pub(crate) fn requirement(self) -> String {
        format!("`{}` needs {}", self.signature(), self.described().requirement)
    }
}
