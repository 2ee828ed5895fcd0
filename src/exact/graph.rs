//! The disjunctive graph of a small problem: its modes, numbered for sets of bits, and which of them are rivals.

use std::ops::Deref;

use super::set::Set;
use crate::plant::TechId;
use crate::problem::{Mode, Operation, OperationId, Problem, cliques};
use crate::schedule::Lot;

/// More cost more time at each node than they save.
const MOST_CLIQUES: usize = 400;

/// A mode's place in the graph. It dereferences to the mode.
pub struct Vertex<'a> {
    mode: &'a Mode,
    id: OperationId,
    pub operation: &'a Operation,
    /// The modes of its operation, itself among them.
    pub alternatives: Set,
    /// No run starts earlier.
    pub head: f64,
    /// The modes whose runs must all end before any run of this one starts.
    pub predecessors: Set,
    /// The other modes that cannot run at the same time.
    pub rivals: Set,
}

/// Run number `copy * modes.len() + mode` is that copy of that mode, and copies are used from 0 up.
pub struct ModeGraph<'a> {
    pub problem: &'a Problem<'a>,
    /// Those of one operation stand together, the fastest first, in the sequence in which the tree decides them.
    pub modes: Vec<Vertex<'a>>,
    /// The modes of each needed operation.
    pub needed: Vec<Set>,
    pub lags: Lags,
    /// No makespan is less.
    pub floor: f64,
    mode_of_run: Vec<usize>,
}

impl<'a> ModeGraph<'a> {
    /// `None` if there are too many modes, if there is nothing to make, or if a needed mode has no work to divide.
    pub fn new(problem: &'a Problem<'a>) -> Option<Self> {
        let modes = vertices(problem)?;
        let mut needed: Vec<Set> =
            modes.iter().filter(|mode| mode.operation.is_needed).map(|mode| mode.alternatives).collect();
        needed.dedup();
        let mut graph = Self {
            problem,
            needed,
            lags: Lags { size: modes.len(), times: vec![f64::INFINITY; modes.len().pow(2)] },
            floor: problem.needed().map(|id| problem.operations[id].earliest_finish).reduce(f64::max)?,
            mode_of_run: (0..modes.len()).cycle().take(Set::CAPACITY).collect(),
            modes,
        };
        graph.all_modes().iter().for_each(|mode| graph.add_machines(mode));
        problem.by_precedence.iter().for_each(|&operation| graph.add_links(operation));
        Some(graph)
    }

    pub fn mode_of(&self, run: usize) -> usize {
        self.mode_of_run[run]
    }

    pub fn run(&self, mode: usize, copy: usize) -> usize {
        copy * self.modes.len() + mode
    }

    pub fn all_modes(&self) -> Set {
        Set::below(self.modes.len())
    }

    /// The most runs of each mode that a set of runs has room for.
    pub fn most_copies(&self) -> usize {
        Set::CAPACITY / self.modes.len()
    }

    pub fn copies(&self, runs: Set, mode: usize) -> usize {
        (0..self.most_copies()).take_while(|&copy| runs.contains(self.run(mode, copy))).count()
    }

    /// The highest copy of each mode among `runs`. Copies are alike, so a sequence takes that one first.
    pub fn top_copies(&self, runs: Set) -> Set {
        runs - runs.lowered(self.modes.len())
    }

    /// The modes with more than one of `runs`.
    pub fn repeated(&self, runs: Set) -> Set {
        runs.lowered(self.modes.len()) & self.all_modes()
    }

    /// The problem's cliques of technologies as modes, each grown by the modes that links make its rivals.
    pub fn cliques(&self) -> Vec<Set> {
        let techs: Vec<TechId> =
            self.problem.techs.indices().filter(|&tech| self.modes.iter().any(|mode| mode.tech == tech)).collect();
        let grown = |techs: Vec<TechId>| {
            let clique = self.all_modes().filter(|mode| techs.contains(&self.modes[mode].tech));
            let grow = |clique: Set, mode: usize| {
                if clique.is_subset(self.modes[mode].rivals) { clique.with(mode) } else { clique }
            };
            self.all_modes().iter().fold(clique, grow)
        };
        Set::maximal(cliques::maximal(self.problem, &techs, MOST_CLIQUES).into_iter().map(grown))
    }

    fn add_machines(&mut self, from: usize) {
        let (problem, tech) = (self.problem, self.modes[from].tech);
        for to in self.all_modes().without(from).iter() {
            let other = self.modes[to].tech;
            if problem.techs[tech].machines.iter().any(|machine| problem.techs[other].machines.contains(machine)) {
                self.set_lag(from, to, problem.gap(tech, other));
            }
        }
    }

    /// An operation that is not needed may have no run, and then passes nothing on to those after it.
    fn add_links(&mut self, id: OperationId) {
        let operation = &self.problem.operations[id];
        let direct = self.all_modes().filter(|mode| operation.predecessors.contains(&self.modes[mode].id));
        let passing_on = direct.filter(|mode| self.modes[mode].operation.is_needed);
        let predecessors = passing_on.iter().fold(direct, |all, mode| all | self.modes[mode].predecessors);
        for later in self.all_modes().filter(|mode| self.modes[mode].id == id).iter() {
            self.modes[later].predecessors = predecessors;
            for earlier in predecessors.iter() {
                let gap = self.problem.gap(self.modes[earlier].tech, self.modes[later].tech);
                self.set_lag(earlier, later, gap.max(operation.wait));
                self.set_lag(later, earlier, f64::INFINITY);
            }
        }
    }

    fn set_lag(&mut self, from: usize, to: usize, lag: f64) {
        self.lags.times[from * self.lags.size + to] = lag;
        self.modes[from].rivals = self.modes[from].rivals.with(to);
    }
}

/// Operations with little choice and long runs come first, as they tell most about the makespan.
fn vertices<'a>(problem: &'a Problem<'a>) -> Option<Vec<Vertex<'a>>> {
    let mut groups: Vec<(OperationId, Vec<&Mode>)> = Vec::new();
    for (id, operation) in problem.operations.iter_enumerated() {
        let mut modes: Vec<&Mode> = super::useful_modes(problem, operation).collect();
        modes.sort_by(|a, b| a.work.total_cmp(&b.work));
        if operation.is_needed && modes.first()?.work <= 0.0 {
            return None;
        }
        groups.extend((!modes.is_empty()).then_some((id, modes)));
    }
    let urgency = |modes: &[&Mode]| modes[0].work / (modes.len() as f64).powi(2);
    groups.sort_by(|a, b| urgency(&b.1).total_cmp(&urgency(&a.1)));
    let mut vertices = Vec::new();
    for (id, modes) in groups {
        let end = Some(vertices.len() + modes.len()).filter(|&end| end <= Set::CAPACITY)?;
        let (operation, alternatives) = (&problem.operations[id], (vertices.len()..end).collect());
        vertices.extend(modes.into_iter().map(|mode| {
            let head = problem.start_of(id, mode.tech);
            Vertex { mode, id, operation, alternatives, head, predecessors: Set::EMPTY, rivals: Set::EMPTY }
        }));
    }
    Some(vertices)
}

impl Vertex<'_> {
    pub fn lot(&self, work: f64) -> Lot {
        Lot { operation: self.id, tech: self.tech, work }
    }
}

impl Deref for Vertex<'_> {
    type Target = Mode;

    fn deref(&self) -> &Mode {
        self.mode
    }
}

/// The least time from the end of a mode's run to the start of a later one, by gaps and links. Infinite unless
/// they are rivals, and so at first on the diagonal.
#[derive(Clone)]
pub struct Lags {
    size: usize,
    times: Vec<f64>,
}

impl Lags {
    pub fn get(&self, from: usize, to: usize) -> f64 {
        self.times[from * self.size + to]
    }

    /// Two runs of a mode lie this far apart if `via` is between them. Some rival is, or they would be one run.
    pub fn round_trip(&self, mode: usize, via: usize) -> f64 {
        self.get(mode, via) + self.get(via, mode)
    }

    /// Lowers each lag to the idle time that is left of it if runs of `via` lie between.
    pub fn allow_between(&mut self, via: usize) {
        for from in 0..self.size {
            for to in 0..self.size {
                let detour = self.get(from, via) + self.get(via, to);
                self.times[from * self.size + to] = self.get(from, to).min(detour);
            }
        }
    }
}
