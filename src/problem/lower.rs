//! From the plant as the user wrote it to operations, modes and links. Only here do the engines meet its rules.

use index_vec::IndexVec;

use super::{Machine, Mode, Operation, OperationId, Precision, Problem, Step, Tech, gaps, triangle};
use crate::limit::Limit;
use crate::plant::{Plant, Rules, TechId};

impl<'a> Problem<'a> {
    /// Heads, tails and reductions are at their weakest.
    pub(super) fn lowered(plant: &'a Plant, runs: usize, limit: Limit<'_>) -> Self {
        let Rules { may_split, window, due, after, may_pause, min_volume, initial, available, calendar } = &plant.rules;
        let operations = plant.orders.iter_enumerated().map(|(id, order)| {
            let mode = |&tech: &TechId| Mode {
                tech,
                work: order.volume / plant.techs[tech].rate,
                min_work: min_volume[tech] / plant.techs[tech].rate,
                most_runs: if plant.preemptive { runs } else { 1 },
            };
            Operation {
                order: id,
                step: order.product,
                is_needed: order.volume > 0.0,
                modes: plant.products[order.product].techs.iter().map(mode).collect(),
                may_split: may_split[id],
                may_preempt: plant.preemptive,
                release: window[id].release,
                deadline: window[id].deadline,
                due: due[id],
                predecessors: after[id].orders.clone(),
                wait: after[id].wait,
                successors: Vec::new(),
                head: window[id].release,
                earliest_finish: window[id].release,
                tail: 0.0,
                latest_end: window[id].deadline,
            }
        });
        let mut operations: IndexVec<OperationId, Operation> = operations.collect();
        for id in operations.indices() {
            operations[id].predecessors.clone().into_iter().for_each(|earlier| operations[earlier].successors.push(id));
        }
        let techs = plant.techs.iter_enumerated().map(|(id, tech)| Tech {
            step: tech.product,
            machines: &tech.machines,
            calendar: plant.calendar_of(id),
            may_pause: may_pause[tech.product],
            earliest_start: 0.0,
        });
        let triangles = triangle::test(plant, limit);
        let machines = gaps::of_machines(plant, &triangles, limit).into_iter_enumerated().map(|(id, gaps)| Machine {
            setups: &plant.machines[id],
            initial: initial[id],
            available: available[id],
            calendar: &calendar[id],
            triangle: triangles[id],
            gaps,
            is_line: false,
        });
        let steps =
            plant.products.iter().map(|step| Step { techs: step.techs.clone(), operations: step.orders.clone() });
        Self {
            plant,
            operations,
            steps: steps.collect(),
            techs: techs.collect(),
            machines: machines.collect(),
            by_precedence: plant.orders_by_precedence(),
            precision: Precision::new(plant),
            runs,
            is_exact: false,
            features: Vec::new(),
        }
    }
}
