//! A stronger bound on a clique's setups: its visits form one path in time. The arcs are continuous
//! and are tied only to the number of visits, so they add no branching.

use std::collections::{BTreeMap, HashSet};

use super::cliques::Clique;
use super::path_arcs::{self, Arcs, Node};
use super::{Builder, Candidate};
use crate::milp::{ColumnId, Term};
use crate::plant::TechId;

struct Path {
    arcs: Arcs<ColumnId>,
    /// The sum that says how often the path visits each technology.
    visits: BTreeMap<TechId, Vec<ColumnId>>,
}

impl Path {
    /// `factor` x the arcs for which `is_in(from, to)` holds.
    fn flow(&self, factor: f64, is_in: impl Fn(Node, Node) -> bool) -> Vec<Term> {
        self.arcs.iter().filter(|&(&(from, to), _)| is_in(from, to)).map(|(_, &column)| (column, factor)).collect()
    }

    fn visits(&self, factor: f64, techs: &[TechId]) -> Vec<Term> {
        techs.iter().flat_map(|tech| &self.visits[tech]).map(|&column| (column, factor)).collect()
    }
}

impl Builder<'_> {
    pub(super) fn limit_by_path(&mut self, number: usize, clique: &Clique) {
        // Where a technology can follow itself for free, only its first run counts as a visit.
        let counts_each_run = !self.problem.techs.indices().any(|tech| self.may_follow_itself(tech));
        let costs = self.arc_costs(clique, counts_each_run);
        let known = path_arcs::flows(&self.known_walk(&clique.techs, counts_each_run), &costs);
        let most = self.runs_of(&clique.techs).len().min(self.problem.runs) as f64;
        let mut path = Path { arcs: Arcs::new(), visits: BTreeMap::new() };
        for &(from, to) in costs.keys() {
            let name = format!("a_{number}_{}_{}", from.label(), to.label());
            path.arcs.insert((from, to), self.milp.real(name, most, known.get(&(from, to)).copied().unwrap_or(0.0)));
        }
        for &tech in &clique.techs {
            let each_run = self.runs_of(&[tech]).into_iter().map(|run| self.runs[run].used).collect();
            path.visits.insert(tech, if counts_each_run { each_run } else { vec![self.tech_used(tech)] });
        }
        self.conserve_flow(&path, &clique.techs);
        let setups = path.arcs.values().copied().zip(costs.values().copied());
        self.fit_in_makespan("path", clique.calendar, self.load(&clique.techs).into_iter().chain(setups), 0.0);
        for techs in clique.techs.chunk_by(|&a, &b| self.problem.techs[a].step == self.problem.techs[b].step) {
            self.enter_step(&path, techs);
        }
    }

    fn conserve_flow(&mut self, path: &Path, techs: &[TechId]) {
        for &tech in techs {
            let (leaving, entering) =
                (path.flow(1.0, |from, _| from == Node::Tech(tech)), path.flow(1.0, |_, to| to == Node::Tech(tech)));
            self.milp.equal("pathout", [leaving, path.visits(-1.0, &[tech])].concat(), 0.0);
            self.milp.equal("pathin", [entering, path.visits(-1.0, &[tech])].concat(), 0.0);
        }
        self.milp.at_most("pathfirst", path.flow(1.0, |from, _| from == Node::End), 1.0);
        let through_hub =
            [path.flow(1.0, |from, _| from == Node::Hub), path.flow(-1.0, |_, to| to == Node::Hub)].concat();
        if !through_hub.is_empty() {
            self.milp.equal("pathhub", through_hub, 0.0);
        }
    }

    /// The path enters a step's technologies at least as often as the share that they make.
    fn enter_step(&mut self, path: &Path, techs: &[TechId]) {
        let problem = self.problem;
        let operations = || problem.steps[problem.techs[techs[0]].step].operations.iter();
        let modes = || operations().flat_map(|&id| &problem.operations[id].modes);
        let total: f64 = modes().map(|mode| mode.work).sum();
        if techs.len() < 2 || modes().any(|mode| mode.min_work > 0.0) || total == 0.0 {
            return;
        }
        let is_member = |node| matches!(node, Node::Tech(tech) if techs.contains(&tech));
        let within = path.flow(-1.0, |from, to| is_member(from) && is_member(to));
        let runs = self.runs_of(techs).into_iter().map(|run| &self.runs[run]);
        // Each operation counts by the work of its modes, so that all shares add up to 1.
        let share = |run: &Candidate| {
            let own: f64 = problem.operations[run.mode.operation].modes.iter().map(|mode| mode.work).sum();
            let work = problem.mode(run.mode.operation, run.mode.tech).work;
            (work > 0.0).then(|| (run.work, -own / total / work))
        };
        let shares = runs.filter_map(share).collect();
        self.milp.at_least("pathcut", [path.visits(1.0, techs), within, shares].concat(), 0.0);
    }

    fn arc_costs(&self, clique: &Clique, counts_each_run: bool) -> Arcs<f64> {
        let mut costs = path_arcs::between(&clique.techs, |from, to| self.gap(from, to));
        for &tech in &clique.techs {
            costs.insert((Node::End, Node::Tech(tech)), self.time_until(clique.calendar, self.earliest_start(tech)));
            costs.insert((Node::Tech(tech), Node::End), 0.0);
            // Two copies in a row have a run from outside the clique between them.
            let rivals = self.problem.rivals(tech);
            let mut outside = rivals.filter(|rival| clique.techs.binary_search(rival).is_err()).peekable();
            if counts_each_run && self.runs_of(&[tech]).len() > 1 && outside.peek().is_some() {
                costs.insert((Node::Tech(tech), Node::Tech(tech)), self.round_trip(tech, outside));
            }
        }
        costs
    }

    /// The visits of the known schedule to these technologies, in order.
    fn known_walk(&self, techs: &[TechId], counts_each_run: bool) -> Vec<TechId> {
        let mut seen = HashSet::new();
        let walk = self.known.into_iter().flat_map(|known| known.runs()).map(|run| run.tech);
        walk.filter(|tech| techs.binary_search(tech).is_ok() && (seen.insert(*tech) || counts_each_run)).collect()
    }
}
