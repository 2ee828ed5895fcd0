//! The move that saves setups.

use std::ops::Range;

use super::moves::{Mover, hull};
use crate::plant::TechId;
use crate::problem::Mode;
use crate::schedule::Lot;
use crate::schedule::serial::Activity;

impl Mover<'_> {
    /// Of a few places nearby, takes that with the least setups and work.
    pub(super) fn join(&mut self, list: &mut [Activity], at: usize, lot: Lot) -> Option<Range<usize>> {
        let problem = self.tables.problem;
        let machine = *problem.techs[lot.tech].machines.first()?;
        let mut seeds = at..at + 1;
        if self.random.chance(0.3) {
            let on_machine = (at..list.len())
                .filter_map(|next| Some((next, list[next].lot()?.tech)))
                .filter(|&(_, tech)| problem.techs[tech].machines.contains(&machine));
            seeds.end = on_machine.take_while(|&(_, tech)| tech == lot.tech).last()?.0 + 1;
        }
        let mut best: Option<(f64, usize, bool, Mode)> = None;
        for _ in 0..2 << self.random.below(4) {
            let (other, goes_after) = (self.near(at, list.len()), self.random.chance(0.5));
            let Some(theirs) = list[other].lot().filter(|_| !seeds.contains(&other)) else { continue };
            let Some(&mode) = self.tables.mode_at_station(lot.operation, theirs.tech) else { continue };
            // The lot's neighbour on the other side, on the same machine.
            let shared = *problem.techs[mode.tech].machines.first()?;
            let holds = |&(position, tech): &(usize, TechId)| {
                !seeds.contains(&position) && problem.techs[tech].machines.contains(&shared)
            };
            let tech_at = |position: usize| Some((position, list[position].lot()?.tech));
            let (before, after) = match goes_after {
                true => (tech_at(other), (other + 1..list.len()).filter_map(tech_at).find(holds)),
                false => ((0..other).rev().filter_map(tech_at).find(holds), tech_at(other)),
            };
            let (machine, before) =
                (&problem.machines[shared], before.map(|(_, tech)| tech).or(problem.machines[shared].initial));
            let setup = |from, to| machine.changeover_from(from, to).time().min(self.tables.forbidden);
            let added = setup(before, mode.tech)
                + after.map_or(0.0, |(_, after)| setup(Some(mode.tech), after) - setup(before, after));
            // A setup may keep a crew too.
            let cost = 2.0 * added + mode.work;
            best = best.filter(|best| best.0 <= cost).or(Some((cost, other, goes_after, mode)));
        }
        let (_, other, goes_after, mode) = best?;
        let mut changed = seeds.clone();
        for position in seeds.clone() {
            if let Some(own) = list[position].lot().filter(|own| own.tech == lot.tech) {
                let mode = *self.tables.operations[own.operation].modes.iter().find(|own| own.tech == mode.tech)?;
                changed = hull(changed, self.reassign(list, position, &mode)?);
            }
        }
        let to = if other < at { other + usize::from(goes_after) } else { other - usize::from(!goes_after) };
        Some(self.drag(list, seeds, to).map_or(changed.clone(), |moved| hull(moved, changed)))
    }
}
