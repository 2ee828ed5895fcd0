//! The arcs of a machine: which of its visits may directly follow which.

use super::pairs::Pairs;
use super::{Builder, CandidateId};
use crate::milp::ColumnId;
use crate::plant::{MachineId, Objective, TechId};
use crate::problem::Problem;
use crate::schedule::RunId;

/// A run on a machine, or a *campaign*: all runs of one technology, one after another.
pub struct Visit {
    pub tech: TechId,
    /// `None` for a campaign.
    pub run: Option<CandidateId>,
    pub used: ColumnId,
    pub label: String,
    /// Where it begins in the known schedule.
    pub known: Option<RunId>,
}

/// `to` directly follows `from`, or is the machine's first visit. Both are positions among its visits.
pub struct Arc {
    pub from: Option<usize>,
    pub to: usize,
    pub setup: f64,
    /// z
    pub column: ColumnId,
    /// How many visits the known schedule makes from `to` on, if it takes this arc; else 0.
    pub known_rest: usize,
}

/// Whether the first objective or a rule depends on which runs are neighbours on the machine.
pub fn needs_arcs(problem: &Problem<'_>, id: MachineId) -> bool {
    let machine = &problem.machines[id];
    match (problem.objective(), problem.machines[id].is_line) {
        (Objective::Setups, _) | (Objective::Makespan, true) => machine.longest_setup() > 0.0 || machine.forbids_any(),
        (Objective::Lateness, true) => machine.forbids_any(),
        (Objective::Makespan | Objective::Lateness, false) => machine.has_shortcut() || !machine.crew.is_empty(),
    }
}

pub fn is_on_a_line(problem: &Problem<'_>, tech: TechId) -> bool {
    problem.techs[tech].machines.iter().any(|&machine| problem.machines[machine].is_line)
}

/// On a line without a shortcut, it never pays to come back to a technology.
pub fn has_campaigns(problem: &Problem<'_>, id: MachineId) -> bool {
    problem.machines[id].is_line && !problem.machines[id].has_shortcut()
}

impl Builder<'_> {
    pub(super) fn visits(&mut self, id: MachineId) -> Vec<Visit> {
        let techs = &self.problem.machines[id].techs;
        let runs = self.runs_of(techs);
        let are_alike = |&a: &CandidateId, &b: &CandidateId| self.runs[a].mode.tech == self.runs[b].mode.tech;
        let groups: Vec<&[CandidateId]> = runs.chunk_by(are_alike).collect();
        if groups.len() == runs.len() || !has_campaigns(self.problem, id) {
            let visit = |&id: &CandidateId| {
                let run = &self.runs[id];
                Visit { tech: run.mode.tech, run: Some(id), used: run.used, label: run.label.clone(), known: run.known }
            };
            return runs.iter().map(visit).collect();
        }
        let campaign = |runs: &[CandidateId]| {
            let (tech, known) =
                (self.runs[runs[0]].mode.tech, runs.iter().filter_map(|&run| self.runs[run].known).min());
            Visit { tech, run: None, used: self.tech_used(tech), label: format!("u{}", tech.index() + 1), known }
        };
        groups.into_iter().map(campaign).collect()
    }

    pub(super) fn add_arcs(&mut self, id: MachineId, visits: &[Visit], pairs: &Pairs) -> Vec<Arc> {
        let mut known: Vec<usize> = (0..visits.len()).filter(|&visit| visits[visit].known.is_some()).collect();
        known.sort_by_key(|&visit| visits[visit].known);
        let mut known_arcs = vec![None; visits.len()];
        for (position, &visit) in known.iter().enumerate() {
            known_arcs[visit] = Some((position.checked_sub(1).map(|previous| known[previous]), known.len() - position));
        }
        let mut arcs = Vec::new();
        for from in [None].into_iter().chain((0..visits.len()).map(Some)) {
            let earlier = from.map(|from| &visits[from]);
            let state = earlier.map_or(self.problem.machines[id].initial, |earlier| Some(earlier.tech));
            for (to, later) in visits.iter().enumerate().filter(|&(to, _)| from != Some(to)) {
                let setup = self.problem.machines[id].changeover_from(state, later.tech).time();
                let known_rest = known_arcs[to].filter(|arc| arc.0 == from).map_or(0, |arc| arc.1);

                if known_rest > 0 || (self.may_afford(id, setup) && self.may_follow(id, earlier, later, setup, pairs)) {
                    let column = self.milp.binary(format!("z_{}", arc_name(id, earlier, later)), known_rest > 0);
                    arcs.push(Arc { from, to, setup, column, known_rest });
                }
            }
        }
        arcs
    }

    /// This leaves out the forbidden changeovers too.
    fn may_afford(&self, id: MachineId, setup: f64) -> bool {
        let most = self.modes.cut_off.filter(|_| self.problem.objective() == Objective::Setups).unwrap_or(f64::MAX);
        setup <= most && (setup == 0.0 || !self.problem.machines[id].calendar.never_works())
    }

    fn may_follow(&self, id: MachineId, earlier: Option<&Visit>, later: &Visit, setup: f64, pairs: &Pairs) -> bool {
        let Some(earlier) = earlier else {
            let latest = later.run.map_or(self.modes.end, |run| self.runs[run].mode.latest_end);
            return self.modes.is_by(self.modes.ready_at_first(&self.problem.machines[id], later.tech), latest);
        };
        let (Some(from), Some(to)) = (earlier.run, later.run) else {
            return self.modes.delay(setup) <= self.modes.span();
        };
        let (a, b) = (&self.runs[from], &self.runs[to]);
        let is_line = self.problem.machines[id].is_line;
        let may_precede = if a.mode.id == b.mode.id {
            // Neighbouring copies are one run, unless another machine or a stop parts them.
            to == from + 1 && (!is_line || self.problem.techs[a.mode.tech].must_fit_between_stops())
        } else {
            is_line || pairs.contains_key(&(from, to))
        };
        may_precede && self.has_room_after(a, b, setup)
    }
}

pub fn arc_name(machine: MachineId, earlier: Option<&Visit>, later: &Visit) -> String {
    format!("{}_{}_{}", machine.index() + 1, earlier.map_or("0", |earlier| &earlier.label), later.label)
}
