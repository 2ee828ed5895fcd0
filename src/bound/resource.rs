//! A machine or a clique, seen as one thing that does its runs one after another.

use std::collections::BTreeMap;

use crate::analysis::conflicts::Conflicts;
use crate::plant::{Calendar, Machine, MachineId, Plant, TechId};

/// All its times count in its own working time. A *node* is a position in `techs`.
pub struct Resource<'a> {
    /// In order.
    pub techs: Vec<TechId>,
    /// The least time before a node as the first run. Infinite if it cannot be the first.
    pub starts: Vec<f64>,
    /// The nodes that can run at all.
    pub nodes: Vec<usize>,
    gaps: Matrix<'a>,
    calendar: Calendar,
    /// When its working time begins to count.
    opening: f64,
    /// The least elapsed time from its last working run to the makespan.
    tail: f64,
}

enum Matrix<'a> {
    Setups(&'a Machine),
    Rows(Vec<Vec<f64>>),
}

impl<'a> Resource<'a> {
    /// The machine with its own setups alone, so that a sequence's length less its work is its setup time.
    pub fn setups_of(conflicts: &Conflicts<'a>, id: MachineId) -> Self {
        let machine = &conflicts.plant.machines[id];
        let starts = machine.times_from(machine.state_slot(conflicts.plant.rules.initial[id])).to_vec();
        let can_run = |&node: &usize| conflicts.earliest_start[machine.techs[node]].is_finite();
        let nodes = (0..machine.techs.len()).filter(can_run).collect();
        let (techs, gaps) = (machine.techs.clone(), Matrix::Setups(machine));
        Self { techs, starts, nodes, gaps, calendar: Calendar::default(), opening: 0.0, tail: 0.0 }
    }

    /// With `is_thorough`, two runs are also kept apart by the other machines that they share.
    pub fn machine(conflicts: &Conflicts<'a>, id: MachineId, is_thorough: bool) -> Self {
        let plant = conflicts.plant;
        let calendar = plant.rules.calendar[id].clone();
        let mut resource = Self::timed(conflicts, plant.machines[id].techs.clone(), calendar);
        for &node in &resource.nodes {
            let ready = plant.ready_at_first(id, resource.techs[node]);
            resource.starts[node] = resource.starts[node].max(resource.time_until(ready));
        }
        let is_shared = resource.techs.iter().filter(|&&tech| plant.techs[tech].machines.len() > 1).count() > 1;
        resource.gaps = if is_thorough && is_shared {
            let own = (0..resource.techs.len()).map(|slot| plant.machines[id].times_from(slot).to_vec());
            resource.longest_gaps(conflicts, own.collect())
        } else {
            Matrix::Setups(&plant.machines[id])
        };
        resource
    }

    /// Where its machines stop at different times, it counts as never stopping.
    pub fn clique(conflicts: &Conflicts<'a>, techs: Vec<TechId>) -> Self {
        let plant = conflicts.plant;
        let first = plant.calendar_of(techs[0]);
        let is_common = techs.iter().all(|&tech| plant.calendar_of(tech) == first);
        let zeros = vec![vec![0.0; techs.len()]; techs.len()];
        let mut resource = Self::timed(conflicts, techs, if is_common { first.clone() } else { Calendar::default() });
        resource.gaps = resource.longest_gaps(conflicts, zeros);
        resource
    }

    /// The steps that it takes to find the gaps of `techs`, at most.
    pub fn effort(plant: &Plant, techs: &[TechId]) -> usize {
        techs.len().pow(2) + nodes_by_machine(plant, techs).values().map(|nodes| nodes.len().pow(2)).sum::<usize>()
    }

    fn timed(conflicts: &Conflicts<'a>, techs: Vec<TechId>, calendar: Calendar) -> Self {
        let earliest: Vec<f64> = techs.iter().map(|&tech| conflicts.earliest_start[tech]).collect();
        let nodes: Vec<usize> = (0..techs.len()).filter(|&node| earliest[node].is_finite()).collect();
        let opening = nodes.iter().map(|&node| earliest[node]).reduce(f64::min).unwrap_or(0.0);
        let orders = nodes.iter().flat_map(|&node| &conflicts.plant.product_of(techs[node]).orders);
        let tail = orders.map(|&order| conflicts.tail[order]).reduce(f64::min).unwrap_or(0.0);
        let gaps = Matrix::Rows(Vec::new());
        let mut resource = Self { techs, starts: Vec::new(), nodes, gaps, calendar, opening, tail };
        resource.starts = earliest.into_iter().map(|start| resource.time_until(start)).collect();
        resource
    }

    /// Raises `rows` to the gaps on every machine whose working time is the resource's too.
    fn longest_gaps(&self, conflicts: &Conflicts<'a>, mut rows: Vec<Vec<f64>>) -> Matrix<'a> {
        for (machine, nodes) in nodes_by_machine(conflicts.plant, &self.techs) {
            if self.calendar.has_stops() && self.calendar != conflicts.plant.rules.calendar[machine] {
                continue;
            }
            for &(from, from_slot) in &nodes {
                for &(to, to_slot) in &nodes {
                    rows[from][to] = rows[from][to].max(conflicts.gaps[machine].between(from_slot, to_slot));
                }
            }
        }
        Matrix::Rows(rows)
    }

    /// For when only some orders must end by the time given to `capacity`.
    pub fn without_tail(self) -> Self {
        Self { tail: 0.0, ..self }
    }

    /// The least time from a run of `node` to the resource's next run, by node.
    pub fn gaps_from(&self, node: usize) -> &[f64] {
        match &self.gaps {
            Matrix::Setups(machine) => machine.times_from(node),
            Matrix::Rows(rows) => &rows[node],
        }
    }

    fn time_until(&self, moment: f64) -> f64 {
        if moment.is_finite() { self.calendar.work_between(self.opening, moment) } else { moment }
    }

    /// The time that it has in a schedule of this makespan.
    pub fn capacity(&self, makespan: f64) -> f64 {
        self.time_until(makespan - self.tail)
    }
}

/// Each machine's nodes among `techs`, with their slots on it.
fn nodes_by_machine(plant: &Plant, techs: &[TechId]) -> BTreeMap<MachineId, Vec<(usize, usize)>> {
    let mut nodes: BTreeMap<MachineId, Vec<(usize, usize)>> = BTreeMap::new();
    for (node, &tech) in techs.iter().enumerate() {
        for &machine in &plant.techs[tech].machines {
            nodes.entry(machine).or_default().push((node, plant.machines[machine].state_slot(Some(tech))));
        }
    }
    nodes
}

/// Every machine, and as many other maximal cliques as `effort` pays for.
pub fn all<'a>(conflicts: &Conflicts<'a>, mut effort: usize) -> Vec<Resource<'a>> {
    const MOST_EXTRA_CLIQUES: usize = 200;
    let plant = conflicts.plant;
    let holds_several = plant.techs.iter().any(|tech| tech.machines.len() > 1);
    let mut is_paid = |techs: &[TechId]| {
        effort = if holds_several && effort > 0 { effort.saturating_sub(Resource::effort(plant, techs)) } else { 0 };
        effort > 0
    };
    let machines = plant.machines.iter_enumerated();
    let mut resources: Vec<Resource<'a>> =
        machines.map(|(id, machine)| Resource::machine(conflicts, id, is_paid(&machine.techs))).collect();
    resources.retain(|resource| !resource.nodes.is_empty());
    if is_paid(&[]) {
        // Cliques grow by the technologies that a good schedule is most likely to use.
        let mut techs: Vec<TechId> =
            plant.techs.indices().filter(|&tech| conflicts.can_work(tech) && plant.full_length(tech) > 0.0).collect();
        techs.sort_by_key(|&tech| (plant.product_of(tech).techs.len(), plant.techs[tech].machines.len()));
        let cliques = conflicts.cliques(plant, &techs, MOST_EXTRA_CLIQUES).into_iter();
        let cliques = cliques
            .filter(|clique| !plant.techs[clique[0]].machines.iter().any(|&id| plant.machines[id].techs == *clique));
        resources
            .extend(cliques.take_while(|clique| is_paid(clique)).map(|clique| Resource::clique(conflicts, clique)));
    }
    resources
}
