//! A machine, a clique of technologies or a resource, seen as one thing that does its runs one after another.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::demand::Demand;
use super::resources;
use crate::plant::{Calendar, MachineId, ResourceId, TechId};
use crate::problem::gaps::lower_to;
use crate::problem::{Feature, Machine, Problem, cliques};

/// All its times count in its own working time. A *node* is a position in `techs`.
pub struct Clique<'a> {
    /// In order.
    pub techs: Vec<TechId>,
    /// The least time before a node as the first run. Infinite if it cannot be the first.
    pub starts: Vec<f64>,
    /// The nodes that can run at all.
    pub nodes: Vec<usize>,
    /// Set if it is a resource, which a run takes only a part of.
    resource: Option<ResourceId>,
    gaps: Matrix<'a>,
    calendar: Calendar,
    /// When its working time begins to count.
    opening: f64,
    /// The least elapsed time from its last working run to the makespan.
    tail: f64,
}

enum Matrix<'a> {
    Setups(&'a Machine<'a>),
    Rows(Vec<Vec<f64>>),
    /// The one row of all nodes.
    Zeros(Vec<f64>),
}

impl<'a> Clique<'a> {
    /// The machine with its own setups alone, so that a sequence's length less its work is its setup time.
    pub fn setups_of(problem: &'a Problem<'a>, id: MachineId) -> Self {
        let machine = &problem.machines[id];
        let starts = machine.times_from(machine.initial_slot()).to_vec();
        let can_run = |&node: &usize| problem.techs[machine.techs[node]].earliest_start.is_finite();
        let nodes = (0..machine.techs.len()).filter(can_run).collect();
        let (techs, gaps) = (machine.techs.clone(), Matrix::Setups(machine));
        Self { techs, starts, nodes, resource: None, gaps, calendar: Calendar::default(), opening: 0.0, tail: 0.0 }
    }

    /// With `is_thorough`, two runs are also kept apart by the other machines that they share.
    pub fn machine(problem: &'a Problem<'a>, id: MachineId, is_thorough: bool) -> Self {
        let calendar = problem.machines[id].calendar.clone();
        let mut clique = Self::timed(problem, problem.machines[id].techs.clone(), calendar);
        for &node in &clique.nodes {
            let ready = problem.machines[id].ready_at_first(clique.techs[node]);
            clique.starts[node] = clique.starts[node].max(clique.time_until(ready));
        }
        let is_shared = clique.techs.iter().filter(|&&tech| problem.techs[tech].machines.len() > 1).count() > 1;
        clique.gaps = if is_thorough && is_shared {
            let own = (0..clique.techs.len()).map(|slot| problem.machines[id].times_from(slot).to_vec());
            clique.longest_gaps(problem, own.collect())
        } else {
            Matrix::Setups(&problem.machines[id])
        };
        clique
    }

    /// Where its machines stop at different times, it counts as never stopping.
    pub fn new(problem: &'a Problem<'a>, techs: Vec<TechId>, has_gaps: bool) -> Self {
        let first = problem.techs[techs[0]].calendar;
        let is_common = techs.iter().all(|&tech| problem.techs[tech].calendar == first);
        let zeros = vec![0.0; techs.len()];
        let mut clique = Self::timed(problem, techs, if is_common { first.clone() } else { Calendar::default() });
        clique.gaps =
            if has_gaps { clique.longest_gaps(problem, vec![zeros; clique.techs.len()]) } else { Matrix::Zeros(zeros) };
        clique
    }

    /// The technologies that need `resource`. `None` if there are none.
    fn resource(problem: &'a Problem<'a>, resource: ResourceId) -> Option<Self> {
        let techs: Vec<TechId> = problem
            .techs
            .indices()
            .filter(|&tech| resources::part_of(problem, &problem.techs[tech].needs, resource) > 0.0)
            .collect();
        let gaps = Matrix::Zeros(vec![0.0; techs.len()]);
        let timed = Self::timed(problem, techs, problem.resources[resource].calendar.clone());
        (!timed.nodes.is_empty()).then_some(Self { resource: Some(resource), gaps, ..timed })
    }

    /// How much of it a run of `tech` takes.
    pub fn part_for(&self, problem: &Problem<'_>, tech: TechId) -> f64 {
        self.resource.map_or(1.0, |resource| resources::part_of(problem, &problem.techs[tech].needs, resource))
    }

    /// The steps that it takes to find the gaps of `techs`, at most.
    pub fn effort(problem: &Problem<'_>, techs: &[TechId]) -> usize {
        techs.len().pow(2) + nodes_by_machine(problem, techs).values().map(|nodes| nodes.len().pow(2)).sum::<usize>()
    }

    fn timed(problem: &'a Problem<'a>, techs: Vec<TechId>, calendar: Calendar) -> Self {
        let earliest: Vec<f64> = techs.iter().map(|&tech| problem.techs[tech].earliest_start).collect();
        let nodes: Vec<usize> = (0..techs.len()).filter(|&node| earliest[node].is_finite()).collect();
        let opening = nodes.iter().map(|&node| earliest[node]).reduce(f64::min).unwrap_or(0.0);
        let operations = nodes.iter().flat_map(|&node| problem.modes_on(techs[node]));
        let tail = operations.map(|(operation, _)| problem.operations[operation].tail).reduce(f64::min).unwrap_or(0.0);
        let gaps = Matrix::Rows(Vec::new());
        let mut clique = Self { techs, starts: Vec::new(), nodes, resource: None, gaps, calendar, opening, tail };
        clique.starts = earliest.into_iter().map(|start| clique.time_until(start)).collect();
        clique
    }

    /// Raises `rows` to the gaps on every machine whose working time is the clique's too.
    fn longest_gaps(&self, problem: &'a Problem<'a>, mut rows: Vec<Vec<f64>>) -> Matrix<'a> {
        for (machine, nodes) in nodes_by_machine(problem, &self.techs) {
            if self.calendar.has_stops() && self.calendar != *problem.machines[machine].calendar {
                continue;
            }
            for &(from, from_slot) in &nodes {
                for &(to, to_slot) in &nodes {
                    rows[from][to] = rows[from][to].max(problem.machines[machine].gaps.between(from_slot, to_slot));
                }
            }
        }
        Matrix::Rows(rows)
    }

    /// With only the nodes that can run and that `is_kept`, and with gaps that hold even if runs of
    /// technologies that `may_skip` lie between. No node follows itself.
    pub fn reduced(self, may_skip: impl Fn(TechId) -> bool, is_kept: impl Fn(TechId) -> bool) -> Self {
        let pick = |times: &[f64], nodes: &[usize]| nodes.iter().map(|&node| times[node]).collect::<Vec<f64>>();
        let sources = self.nodes.iter().map(|&from| self.gaps_from(from)).chain([Cow::from(&self.starts)]);
        let mut rows: Vec<Vec<f64>> = sources.map(|times| pick(&times, &self.nodes)).collect();
        let techs: Vec<TechId> = self.nodes.iter().map(|&node| self.techs[node]).collect();
        let positions =
            |test: &dyn Fn(TechId) -> bool| (0..techs.len()).filter(|&node| test(techs[node])).collect::<Vec<usize>>();
        (0..techs.len()).for_each(|node| rows[node][node] = f64::INFINITY);
        shorten_by_way_of(&mut rows, &positions(&may_skip));
        (0..techs.len()).for_each(|node| rows[node][node] = f64::INFINITY);
        let kept = positions(&is_kept);
        Self {
            techs: kept.iter().map(|&node| techs[node]).collect(),
            starts: pick(&rows[techs.len()], &kept),
            nodes: (0..kept.len()).collect(),
            gaps: Matrix::Rows(kept.iter().map(|&from| pick(&rows[from], &kept)).collect()),
            ..self
        }
    }

    /// For when only some operations must end by the time given to `capacity`.
    pub fn without_tail(self) -> Self {
        Self { tail: 0.0, ..self }
    }

    /// The least time from a run of `node` to the clique's next run, by node.
    pub fn gaps_from(&self, node: usize) -> Cow<'_, [f64]> {
        match &self.gaps {
            Matrix::Setups(machine) => machine.times_from(node),
            Matrix::Rows(rows) => Cow::from(&rows[node]),
            Matrix::Zeros(zeros) => Cow::from(zeros),
        }
    }

    pub fn has_gaps(&self) -> bool {
        !matches!(self.gaps, Matrix::Zeros(_))
    }

    /// Its working time from its opening on.
    pub fn time_until(&self, moment: f64) -> f64 {
        if moment.is_finite() { self.calendar.work_between(self.opening, moment) } else { moment }
    }

    /// When it has worked for `time`.
    pub fn moment_after(&self, time: f64) -> f64 {
        self.calendar.finish(self.opening, time.max(0.0))
    }

    /// The time that it has in a schedule of this makespan.
    pub fn capacity(&self, makespan: f64) -> f64 {
        self.time_until(makespan - self.tail)
    }
}

/// Lowers each time to that of the shortest path by way of `vias`, or where those are many, to its first and last leg.
fn shorten_by_way_of(rows: &mut [Vec<f64>], vias: &[usize]) {
    const MOST_PATH_STEPS: usize = 30_000_000;
    if rows.len().pow(2) * vias.len() <= MOST_PATH_STEPS {
        for &via in vias {
            let onward = rows[via].clone();
            for row in rows.iter_mut() {
                let first_leg = row[via];
                lower_to(row, first_leg, &onward);
            }
        }
        return;
    }
    let mut last_legs = vec![f64::INFINITY; rows[0].len()];
    vias.iter().for_each(|&via| lower_to(&mut last_legs, 0.0, &rows[via]));
    for row in rows {
        let first_leg = vias.iter().map(|&via| row[via]).fold(f64::INFINITY, f64::min);
        lower_to(row, first_leg, &last_legs);
    }
}

/// Each machine's nodes among `techs`, with their slots on it.
fn nodes_by_machine(problem: &Problem<'_>, techs: &[TechId]) -> BTreeMap<MachineId, Vec<(usize, usize)>> {
    let mut nodes: BTreeMap<MachineId, Vec<(usize, usize)>> = BTreeMap::new();
    for (node, &tech) in techs.iter().enumerate() {
        for &machine in problem.techs[tech].machines {
            nodes.entry(machine).or_default().push((node, problem.machines[machine].state_slot(Some(tech))));
        }
    }
    nodes
}

/// Every machine, some other maximal cliques, and the resources.
/// `effort` pays for gaps beyond a machine's own setups.
pub fn all<'a>(problem: &'a Problem<'a>, mut effort: usize) -> Vec<Clique<'a>> {
    let holds_several = problem.has(Feature::SeveralMachines);
    let mut pays = |techs: &[TechId], cost: &dyn Fn(&[TechId]) -> usize| {
        effort = if effort > 0 { effort.saturating_sub(cost(techs)) } else { 0 };
        effort > 0
    };
    let gaps_cost = |techs: &[TechId]| Clique::effort(problem, techs);
    let (demand, mut cliques) = (Demand::new(problem), Vec::new());
    for (id, machine) in problem.machines.iter_enumerated() {
        let is_demanded = |tech: TechId| demand.works[tech] > 0.0;
        let passed = machine.techs.iter().filter(|&&tech| !is_demanded(tech)).count();
        let clique = Clique::machine(problem, id, holds_several && pays(&machine.techs, &gaps_cost));
        // A technology that need not run would take the charges of those that must.
        let is_reduced = passed > 0 && pays(&machine.techs, &|techs| (passed + 3) * techs.len().pow(2));
        cliques.push(if is_reduced { clique.reduced(|tech| !is_demanded(tech), is_demanded) } else { clique });
    }
    cliques.retain(|clique| !clique.nodes.is_empty());
    for clique in if holds_several { extra_cliques(problem, demand.choices.concat()) } else { Vec::new() } {
        let has_gaps = pays(&clique, &gaps_cost);
        cliques.push(Clique::new(problem, clique, has_gaps));
    }
    cliques.extend(resources::scarce(problem).into_iter().filter_map(|resource| Clique::resource(problem, resource)));
    cliques
}

fn extra_cliques(problem: &Problem<'_>, mut techs: Vec<TechId>) -> Vec<Vec<TechId>> {
    const MOST_EXTRA_CLIQUES: usize = 200;
    // Cliques grow by the technologies that a good schedule is most likely to use.
    techs
        .sort_by_key(|&tech| (problem.steps[problem.techs[tech].step].techs.len(), problem.techs[tech].machines.len()));
    let is_on = |clique: &[TechId], id: MachineId| clique.iter().all(|&tech| problem.machines[id].slot(tech).is_some());
    let mut cliques = cliques::maximal(problem, &techs, MOST_EXTRA_CLIQUES);
    cliques.retain(|clique| clique.len() > 1 && !problem.techs[clique[0]].machines.iter().any(|&id| is_on(clique, id)));
    cliques
}
