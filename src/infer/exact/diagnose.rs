//! Finds where mass is lost, and what removed the last of it, by asking about prefixes of the program.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::lower::Lowered;
use super::reduce::Question;
use super::solve::{Numbers, solve};
use super::tables::{Factor, Tables, Var};
use crate::base::Result;
use crate::infer::diagnosis::Diagnosis;

/// How many definitions, and earlier weights on each variable, a first look around a site takes in.
const NEARBY: usize = 48;

struct Inquiry<'a> {
    lowered: &'a Lowered,
    context: &'a Context,
    /// The sites that mention each variable, in order.
    sites_on: FxHashMap<Var, Vec<usize>>,
}

impl Inquiry<'_> {
    /// A fault of the site at a cell that these weights give positive mass.
    fn fault_under(&self, site: usize, weights: &[&Factor], reach: usize) -> Result<Option<u32>> {
        let Lowered { tables, sites, .. } = self.lowered;
        let asked = &tables.weights[site].parents;
        let Some(solution) = solve(
            &Question { tables, weights, asked, reach, extra: None },
            true,
            Numbers::Doubles,
            self.context,
        )?
        else {
            return Ok(None);
        };
        let original = |cell| {
            asked
                .iter()
                .enumerate()
                .fold(0, |at, (position, v)| at * tables.sizes[*v] + solution.state(position, cell) as usize)
        };
        let faults = &sites[site].faults;
        Ok(solution
            .support()
            .filter_map(|cell| faults.binary_search_by_key(&original(cell), |(at, _)| *at).ok())
            .min()
            .map(|found| faults[found].1))
    }

    /// Most faults that no run reaches are ruled out by the factors next to them, which keeps a long loop linear.
    fn reached_fault(&self, site: usize) -> Result<Option<u32>> {
        let Tables { weights, definitions, .. } = &self.lowered.tables;
        if site.max(definitions.len()) > NEARBY {
            let scope = &weights[site].parents;
            let mut nearby = FxHashSet::default();
            for variable in
                scope.iter().chain(scope.iter().flat_map(|variable| &definitions[*variable].parents))
            {
                let sites = self.sites_on.get(variable).map_or(&[][..], Vec::as_slice);
                nearby
                    .extend(sites[..sites.partition_point(|other| *other < site)].iter().rev().take(NEARBY));
            }
            let nearby: Vec<_> = nearby.into_iter().map(|other: usize| &weights[other]).collect();
            if self.fault_under(site, &nearby, NEARBY).is_ok_and(|fault| fault.is_none()) {
                return Ok(None);
            }
        }
        self.fault_under(site, &weights[..site].iter().collect::<Vec<_>>(), usize::MAX)
    }
}

pub(super) fn diagnose(lowered: &Lowered, is_zero: bool, context: &Context) -> Result<Diagnosis> {
    let (Lowered { tables, sites, .. }, mut diagnosis) = (lowered, Diagnosis::default());
    if !is_zero && sites.iter().all(|site| site.faults.is_empty()) {
        return Ok(diagnosis);
    }
    let mut inquiry = Inquiry { lowered, context, sites_on: FxHashMap::default() };
    for (site, weight) in tables.weights.iter().enumerate() {
        weight.parents.iter().for_each(|variable| inquiry.sites_on.entry(*variable).or_default().push(site));
    }
    let mut reached = sites.len();
    if is_zero {
        // Bisect for the shortest prefix that has no mass. Its last site is to blame.
        let (weights, mut positive): (Vec<_>, _) = (tables.weights.iter().collect(), 0);
        while reached - positive > 1 {
            let middle = positive.midpoint(reached);
            let question =
                Question { tables, weights: &weights[..middle], asked: &[], reach: usize::MAX, extra: None };
            *(if solve(&question, true, Numbers::Doubles, context)?.is_some() {
                &mut positive
            } else {
                &mut reached
            }) = middle;
        }
        let blamed = &sites[positive];
        let fault = if blamed.faults.is_empty() { None } else { inquiry.reached_fault(positive)? };
        diagnosis.record(positive, blamed.span, lowered.ending(blamed, fault));
    }
    let mut reported = FxHashSet::default();
    for (number, site) in sites[..reached].iter().enumerate().filter(|(_, site)| !site.faults.is_empty()) {
        if !reported.contains(&site.span)
            && let Some(fault) = inquiry.reached_fault(number)?
        {
            reported.insert(site.span);
            diagnosis.record(number, site.span, lowered.ending(site, Some(fault)));
        }
    }
    Ok(diagnosis)
}
