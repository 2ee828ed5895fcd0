//! Pairs that were never given a setup. They cost nothing, so a search seeks them out.

use super::{MachineId, Plant, TechId};
use crate::spelling::spelling;
use crate::wording::{count, excerpt};

const MOST_EXAMPLES: usize = 3;
const MOST_MACHINES_NAMED: usize = 5;

/// The pairs that one machine lacks.
struct Gap {
    machine: MachineId,
    pairs: usize,
    examples: Vec<(TechId, TechId)>,
}

impl Plant {
    /// A warning if a machine has some setups, and others were never given.
    pub(crate) fn forgotten_setups(&self) -> Option<&str> {
        self.origin.forgotten_setups.as_deref()
    }

    pub(super) fn find_forgotten_setups(&self) -> Option<String> {
        let gaps: Vec<Gap> = self.machines.indices().filter_map(|machine| self.gap_on(machine)).collect();
        let mut places: Vec<String> = gaps.iter().take(MOST_MACHINES_NAMED).map(|gap| self.describe(gap)).collect();
        if gaps.len() > places.len() {
            places.push(format!("others on {}", count(gaps.len() - places.len(), "more machine")));
        }
        let machines = match &gaps[..] {
            [] => return None,
            [gap] => excerpt(&spelling(self.machines[gap.machine].name.as_str())),
            _ => "*".into(),
        };
        Some(format!(
            "some setups were never given, and count as 0: {}. If that is meant, put `setup {machines}: * -> * 0` \
             before the other setups, or the row `*`, `*`, 0 in a list of changeovers",
            places.join("; ")
        ))
    }

    /// Leaves out pairs that no schedule can hold, and those within one product.
    fn gap_on(&self, id: MachineId) -> Option<Gap> {
        let (machine, given) = (&self.machines[id], &self.origin.given_setups);
        let slots = || 0..machine.techs.len();
        let has_time =
            |from| slots().any(|to| given.contains(id, from, to) && machine.times_from(from)[to].is_finite());
        if !given.any_on(id) || !slots().any(has_time) {
            return None;
        }
        let products: Vec<_> = machine.techs.iter().map(|&tech| self.techs[tech].product).collect();
        let may_run = |slot: usize| !self.products[products[slot]].orders.is_empty();
        let targets: Vec<usize> = slots().filter(|&slot| may_run(slot)).collect();
        let mut gap = Gap { machine: id, pairs: 0, examples: Vec::new() };
        for from in slots().filter(|&slot| may_run(slot) || self.rules.initial[id] == Some(machine.techs[slot])) {
            for &to in targets.iter().filter(|&&to| !given.contains(id, from, to) && products[from] != products[to]) {
                gap.pairs += 1;
                gap.examples.extend((gap.pairs <= MOST_EXAMPLES).then(|| (machine.techs[from], machine.techs[to])));
            }
        }
        (gap.pairs > 0).then_some(gap)
    }

    fn describe(&self, gap: &Gap) -> String {
        let name = |tech: TechId| excerpt(self.techs[tech].name.as_str());
        let examples: Vec<String> =
            gap.examples.iter().map(|&(from, to)| format!("{} -> {}", name(from), name(to))).collect();
        let more = if gap.pairs > examples.len() { ", ..." } else { "" };
        let machine = excerpt(self.machines[gap.machine].name.as_str());
        format!("{} on {machine} ({}{more})", count(gap.pairs, "pair"), examples.join(", "))
    }
}
