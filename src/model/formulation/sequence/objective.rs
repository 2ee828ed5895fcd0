//! The objective's column. It is the first objective less the part that no schedule has a say in.

use super::Builder;
use super::stored::OBJECTIVE;
use crate::milp::Term;

impl Builder<'_> {
    /// The runs and the lines have their own rows against the makespan.
    pub(super) fn minimise_makespan(&mut self) {
        self.bound_by_cliques();
        let known = self.known.map_or(0.0, |known| known.makespan() - self.modes.offset);
        self.milp.add_objective("cmax", self.modes.end - self.modes.offset, known);
    }

    /// The objective is `terms` plus `fixed`.
    pub(super) fn minimise_sum(&mut self, name: &'static str, terms: Vec<Term>, fixed: f64) {
        let fixed = fixed - self.modes.offset;
        let known = self.milp.start_value(&terms) + fixed;
        let most = self.modes.cut_off.map_or(f64::INFINITY, |cut_off| (cut_off - self.modes.offset).max(known));
        self.milp.equal(name, terms.into_iter().chain([(OBJECTIVE, -1.0)]), 0.0 - fixed);
        self.layout.objective = Some(self.milp.add_objective(name, most, known).index());
        // The last column carries the model's name, and many solution files leave out columns that are 0.
        self.milp.one("model");
    }
}
