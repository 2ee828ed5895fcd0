//! A machine or a clique, seen as one thing that does its runs one after another.

use std::collections::BTreeMap;

use crate::analysis::conflicts::Conflicts;
use crate::analysis::gaps::lower_to;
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
    /// The one row of all nodes.
    Zeros(Vec<f64>),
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
    pub fn clique(conflicts: &Conflicts<'a>, techs: Vec<TechId>, has_gaps: bool) -> Self {
        let plant = conflicts.plant;
        let first = plant.calendar_of(techs[0]);
        let is_common = techs.iter().all(|&tech| plant.calendar_of(tech) == first);
        let zeros = vec![0.0; techs.len()];
        let mut resource = Self::timed(conflicts, techs, if is_common { first.clone() } else { Calendar::default() });
        resource.gaps = if has_gaps {
            resource.longest_gaps(conflicts, vec![zeros; resource.techs.len()])
        } else {
            Matrix::Zeros(zeros)
        };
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

    /// With only the nodes that can run and that `is_kept`, and with gaps that hold even if runs of
    /// technologies that `may_skip` lie between. No node follows itself.
    pub fn reduced(self, may_skip: impl Fn(TechId) -> bool, is_kept: impl Fn(TechId) -> bool) -> Self {
        let pick = |times: &[f64], nodes: &[usize]| nodes.iter().map(|&node| times[node]).collect::<Vec<f64>>();
        let sources = self.nodes.iter().map(|&from| self.gaps_from(from)).chain([&self.starts[..]]);
        let mut rows: Vec<Vec<f64>> = sources.map(|times| pick(times, &self.nodes)).collect();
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

    /// For when only some orders must end by the time given to `capacity`.
    pub fn without_tail(self) -> Self {
        Self { tail: 0.0, ..self }
    }

    /// The least time from a run of `node` to the resource's next run, by node.
    pub fn gaps_from(&self, node: usize) -> &[f64] {
        match &self.gaps {
            Matrix::Setups(machine) => machine.times_from(node),
            Matrix::Rows(rows) => &rows[node],
            Matrix::Zeros(zeros) => zeros,
        }
    }

    pub fn has_gaps(&self) -> bool {
        !matches!(self.gaps, Matrix::Zeros(_))
    }

    /// Its working time from its opening on.
    pub fn time_until(&self, moment: f64) -> f64 {
        if moment.is_finite() { self.calendar.work_between(self.opening, moment) } else { moment }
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
fn nodes_by_machine(plant: &Plant, techs: &[TechId]) -> BTreeMap<MachineId, Vec<(usize, usize)>> {
    let mut nodes: BTreeMap<MachineId, Vec<(usize, usize)>> = BTreeMap::new();
    for (node, &tech) in techs.iter().enumerate() {
        for &machine in &plant.techs[tech].machines {
            nodes.entry(machine).or_default().push((node, plant.machines[machine].state_slot(Some(tech))));
        }
    }
    nodes
}

/// Every machine, and some other maximal cliques. `effort` pays for gaps beyond a machine's own setups.
pub fn all<'a>(conflicts: &Conflicts<'a>, mut effort: usize) -> Vec<Resource<'a>> {
    let plant = conflicts.plant;
    let holds_several = plant.techs.iter().any(|tech| tech.machines.len() > 1);
    let mut pays = |techs: &[TechId], cost: &dyn Fn(&[TechId]) -> usize| {
        effort = if effort > 0 { effort.saturating_sub(cost(techs)) } else { 0 };
        effort > 0
    };
    let gaps_cost = |techs: &[TechId]| Resource::effort(plant, techs);
    let mut resources = Vec::new();
    for (id, machine) in plant.machines.iter_enumerated() {
        let is_demanded = |tech: TechId| plant.product_of(tech).volume > 0.0;
        let passed = machine.techs.iter().filter(|&&tech| !is_demanded(tech)).count();
        let resource = Resource::machine(conflicts, id, holds_several && pays(&machine.techs, &gaps_cost));
        // A technology that need not run would take the charges of those that must.
        let is_reduced = passed > 0 && pays(&machine.techs, &|techs| (passed + 3) * techs.len().pow(2));
        resources.push(if is_reduced { resource.reduced(|tech| !is_demanded(tech), is_demanded) } else { resource });
    }
    resources.retain(|resource| !resource.nodes.is_empty());
    for clique in if holds_several { extra_cliques(conflicts) } else { Vec::new() } {
        let has_gaps = pays(&clique, &gaps_cost);
        resources.push(Resource::clique(conflicts, clique, has_gaps));
    }
    resources
}

fn extra_cliques(conflicts: &Conflicts<'_>) -> Vec<Vec<TechId>> {
    const MOST_EXTRA_CLIQUES: usize = 200;
    let plant = conflicts.plant;
    // Cliques grow by the technologies that a good schedule is most likely to use.
    let mut techs: Vec<TechId> = super::loads::choices(conflicts).concat();
    techs.sort_by_key(|&tech| (plant.product_of(tech).techs.len(), plant.techs[tech].machines.len()));
    let is_on = |clique: &[TechId], id: MachineId| clique.iter().all(|&tech| plant.machines[id].slot(tech).is_some());
    let mut cliques = conflicts.cliques(plant, &techs, MOST_EXTRA_CLIQUES);
    cliques.retain(|clique| !plant.techs[clique[0]].machines.iter().any(|&id| is_on(clique, id)));
    cliques
}
