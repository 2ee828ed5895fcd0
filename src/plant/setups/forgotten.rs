//! Pairs that were never given a setup. They cost nothing, so a search seeks them out.

use std::collections::HashMap;

use super::Setups;
use crate::plant::{MachineId, Plant, TechId};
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

    pub(in crate::plant) fn find_forgotten_setups(&self) -> Option<String> {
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

    /// Leaves out pairs that no schedule can hold, and those within one step.
    fn gap_on(&self, id: MachineId) -> Option<Gap> {
        let (techs, setups) = (&self.machines[id].techs, &self.machines[id].setups);
        if !setups.may_lack_some() {
            return None;
        }
        let may_run = |slot: usize| !self.product_of(techs[slot]).orders.is_empty();
        let is_initial = |slot: usize| self.rules.initial[id] == Some(techs[slot]);
        let needs_none = |from: usize, to: usize| {
            let (a, b) = (self.step_of(techs[from]), self.step_of(techs[to]));
            let goes_back = a.position > b.position && self.products[a.product].orders.len() == 1 && !is_initial(from);
            a.product == b.product && (a.position == b.position || goes_back)
        };
        // Counted by kinds of slots, as a machine may have thousands of few kinds.
        let kinds = self.machines[id].kinds();
        let targets: Vec<usize> = (0..techs.len()).filter(|&slot| may_run(slot)).collect();
        let (mut by_kind, mut by_product) = (vec![Vec::new(); techs.len()], HashMap::<_, Vec<usize>>::new());
        for &slot in &targets {
            by_kind[kinds[slot]].push(slot);
            by_product.entry(self.techs[techs[slot]].product).or_default().push(slot);
        }
        by_kind.retain(|alike| !alike.is_empty());
        let mut lacked_by_kind = vec![None; techs.len()];
        let mut gap = Gap { machine: id, pairs: 0, examples: Vec::new() };
        for from in (0..techs.len()).filter(|&slot| may_run(slot) || is_initial(slot)) {
            let lacked = *lacked_by_kind[kinds[from]].get_or_insert_with(|| {
                by_kind.iter().filter(|alike| setups.lacks(from, alike[0])).map(Vec::len).sum::<usize>()
            });
            let own = by_product.get(&self.techs[techs[from]].product).into_iter().flatten();
            let pairs = lacked - own.filter(|&&to| needs_none(from, to) && setups.lacks(from, to)).count();
            gap.pairs += pairs;
            let forgotten = targets.iter().filter(|&&to| setups.lacks(from, to) && !needs_none(from, to));
            let room = pairs.min(MOST_EXAMPLES - gap.examples.len());
            gap.examples.extend(forgotten.take(room).map(|&to| (techs[from], techs[to])));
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

impl Setups {
    /// Whether some time between technologies is given, and no statement is known to settle all pairs.
    fn may_lack_some(&self) -> bool {
        let is_between_techs = |block: super::Block| block.from[0] < self.size && block.changeover.time().is_finite();
        if self.by_attribute.is_empty() {
            return self.ordinary.blocks().any(is_between_techs);
        }
        let mut times = self.ordinary.times().chain(self.by_attribute.iter().flat_map(|times| times.times()));
        let is_open = self.by_attribute.iter().any(|times| times.changes().cells().any(|time| time.is_none()));
        is_open && times.any(f64::is_finite)
    }

    /// Whether nothing speaks of a change from the kind of one slot to that of another. Where setups go by
    /// attributes, technologies that agree in them all are meant to need none.
    fn lacks(&self, from: usize, to: usize) -> bool {
        let differs = self.by_attribute.iter().any(|times| times.value_of(from) != times.value_of(to));
        self.ordinary.between_classes(from, to).is_none()
            && (differs || self.by_attribute.is_empty())
            && self.by_attribute.iter().all(|times| times.get(from, to).is_none())
    }
}
