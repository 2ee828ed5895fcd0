//! From the plant as the user wrote it to operations, modes and links. Only here do the engines meet its rules.

use index_vec::IndexVec;

use super::{Machine, Mode, Operation, OperationId, Precision, Problem, Step, Tech, gaps, triangle};
use crate::limit::Limit;
use crate::plant::{ItemId, Lag, OrderId, Plant, Rules, StepId, TechId, TimeWindow};

impl<'a> Problem<'a> {
    /// Heads, tails and reductions are at their weakest.
    pub(super) fn lowered(plant: &'a Plant, runs: usize, limit: Limit<'_>) -> Self {
        // `operation` reads those of the orders.
        let Rules {
            may_pause,
            initial,
            available,
            calendar,
            crew,
            may_split: _,
            window: _,
            due: _,
            after: _,
            on: _,
            min_volume: _,
        } = &plant.rules;
        let mut operations: IndexVec<OperationId, Operation> =
            plant.operations().map(|(order, step)| operation(plant, order, step, runs)).collect();
        let mut steps: IndexVec<StepId, Step> =
            plant.steps.iter().map(|step| Step { techs: step.techs.clone(), operations: Vec::new() }).collect();
        for id in operations.indices() {
            steps[operations[id].step].operations.push(id);
            operations[id].predecessors.clone().into_iter().for_each(|earlier| operations[earlier].successors.push(id));
        }
        let techs = plant.techs.iter_enumerated().map(|(id, tech)| Tech {
            step: tech.step,
            needs: tech.needs.clone(),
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
            crew: crew[id].clone(),
            setup_calendar: plant.setup_calendar_of(id),
            triangle: triangles[id],
            gaps,
            is_line: false,
        });
        let routing = |order| plant.steps_of(order).iter().map(move |&step| plant.operation_at(order, step));
        Self {
            plant,
            operations,
            steps,
            resources: &plant.resources,
            items: plant.items.clone(),
            techs: techs.collect(),
            machines: machines.collect(),
            by_precedence: plant.orders_by_precedence().into_iter().flat_map(routing).collect(),
            precision: Precision::new(plant),
            runs,
            is_exact: false,
            features: Vec::new(),
        }
    }
}

fn operation(plant: &Plant, order: OrderId, step: StepId, runs: usize) -> Operation {
    let (rules, volume, position) = (&plant.rules, plant.volume_at(order, step), plant.steps[step].position);
    let (is_needed, is_last) = (volume > 0.0, step == plant.last_step_of(order));
    let is_one_run = plant.is_one_run(step);
    // Nothing would keep two runs of a technology without a machine apart.
    let may_preempt = plant.preemptive
        && !is_one_run
        && plant.steps[step].techs.iter().all(|&tech| !plant.techs[tech].machines.is_empty());
    let mode = |tech: TechId| {
        let pace = plant.techs[tech].pace;
        let least_volume = rules.min_volume[tech].max(if pace.rate().is_some() { 0.0 } else { volume });
        let work = if is_needed { pace.work(volume) } else { 0.0 };
        Mode { tech, work, min_work: pace.work(least_volume), most_runs: if may_preempt { runs } else { 1 } }
    };
    let (predecessors, Lag { wait, within }) = plant.links_to(order, step);
    let stage = plant.stage(order, step);
    // The links pass the window on to the other steps, unless they may go without a run.
    let TimeWindow { release, deadline, at } = rules.window[order];
    let at = at.filter(|_| position == 0);
    let release = if position == 0 || !is_needed { release.max(at.unwrap_or(0.0)) } else { 0.0 };
    let deadline = if is_last || !is_needed { deadline } else { f64::INFINITY };
    let (release, deadline) =
        if plant.is_finished(order, step) { (0.0, f64::INFINITY) } else { (release.max(stage.ready), deadline) };
    let in_all = |flows: &[(ItemId, f64)], is_to_come: bool| {
        let volume = if is_to_come { plant.orders[order].volume } else { 0.0 };
        flows.iter().map(|&(item, each)| (item, each * volume)).filter(|flow| flow.1 > 0.0).collect()
    };
    let mut operation = Operation {
        order,
        step,
        is_needed,
        modes: plant.choices_at(order, step).map(mode).collect(),
        may_split: rules.may_split[order] && !is_one_run,
        may_preempt,
        release,
        deadline,
        latest_start: at.unwrap_or(f64::INFINITY),
        due: rules.due[order].filter(|_| is_last),
        within: if predecessors.is_empty() || stage.is_untied { f64::INFINITY } else { within },
        wait: if predecessors.is_empty() { 0.0 } else { wait },
        predecessors,
        successors: Vec::new(),
        uses: in_all(&plant.steps[step].uses, is_needed && !stage.has_begun),
        yields: in_all(&plant.steps[step].yields, is_needed),
        head: release,
        earliest_finish: release,
        tail: 0.0,
        latest_end: deadline,
    };
    if let Some(at) = at.filter(|_| operation.is_whole()) {
        pin(plant, &mut operation, at);
    }
    operation.latest_start = operation.latest_start.min(stage.latest_start);
    operation
}

/// A single run that starts at `at` has a deadline. Where every mode ends at the same time, that says it all.
fn pin(plant: &Plant, operation: &mut Operation, at: f64) {
    let times = |mode: &Mode| plant.calendar_of(mode.tech).place(at, mode.whole_work(), plant.may_pause(mode.tech));
    let Some(end) =
        operation.modes.iter().map(times).filter(|times| times.start == at).map(|times| times.end).reduce(f64::max)
    else {
        return;
    };
    operation.deadline = operation.deadline.min(end);
    operation.latest_end = operation.deadline;
    if operation.modes.iter().map(times).all(|times| times.start == at && times.end == end) {
        operation.latest_start = f64::INFINITY;
    }
}
