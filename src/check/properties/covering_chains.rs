//! Lemma 4 of [IS]: the measure on a configuration's values is the same along any covering chain.

use super::outcome::{Outcome, same};
use crate::base::Result;
use crate::check::dice::Dice;
use crate::check::subject::Subject;
use crate::events::Chains;
use crate::measure::Finite;

const RETURNS_TRIED: usize = 3;

pub(super) fn check(subject: &Subject) -> Outcome {
    let (program, graph, budget) = (&subject.fun()?.core, subject.events()?, subject.budget());
    let (mut ends, mut dice): (Vec<_>, _) = (graph.returns().collect(), Dice::new(subject.conditions.seed));
    dice.shuffle(&mut ends);
    for (end, (inputs, _)) in ends
        .into_iter()
        .take(RETURNS_TRIED)
        .zip(subject.inputs.iter().collect::<Vec<_>>().into_iter().cycle())
    {
        let along = |chain: &[usize]| -> Result<Finite<_>> {
            let mut measure = Finite::zero();
            Chains::new(graph, [chain.iter().copied()]).for_each_run(
                &program.environment(inputs),
                &budget,
                &mut |values, _, weight| {
                    measure.add_mass(
                        graph
                            .prime(end)
                            .map(|id| values[graph.events[id].slot.0].clone())
                            .collect::<Vec<_>>(),
                        weight,
                    );
                    budget.hold(measure.len())
                },
            )?;
            Ok(measure)
        };
        let (mut left, mut shuffled): (Vec<_>, _) = (graph.prime(end).collect(), Vec::new());
        while !left.is_empty() {
            let enabled: Vec<_> = (0..left.len())
                .filter(|at| !left[..*at].iter().any(|other| graph.events[left[*at]].follows(*other)))
                .collect();
            shuffled.push(left.remove(dice.pick(&enabled)));
        }
        let in_order: Vec<_> = graph.prime(end).collect();
        same(("one chain", &along(&in_order)?), ("another", &along(&shuffled)?), |_| {
            format!("a run to e{}", end + 1)
        })?;
    }
    Ok(())
}
