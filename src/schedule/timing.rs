//! From an order and lengths to times.

use index_vec::{IndexVec, index_vec};

use super::{Run, Schedule, Step, Tolerance};
use crate::plant::{MachineId, Plant, Rules};

/// Starts every run as early as the order allows. After a forbidden changeover that is never.
pub fn earliest(plant: &Plant, steps: &[Step]) -> Vec<Run> {
    // Splitting and minimum runs are settled by the steps, and `ready_at_first` covers the last two.
    let Rules { window, may_split: _, min_volume: _, initial: _, available: _ } = &plant.rules;
    let mut last: IndexVec<MachineId, Option<Run>> = index_vec![None; plant.machines.len()];
    let time = |&Step { tech, length }: &Step| {
        let technology = &plant.techs[tech];
        let ready = technology.machines.iter().map(|&machine| match last[machine] {
            Some(previous) => previous.end + plant.machines[machine].changeover(previous.tech, tech).time(),
            None => plant.ready_at_first(machine, tech),
        });
        let start = ready.fold(window[technology.product].release, f64::max);
        let mut run = Run { tech, start, end: start + length };
        // A short run at a late time must not lose volume to rounding.
        if run.length() < length * (1.0 - 1e-11) {
            run.end = run.end.next_up();
        }
        technology.machines.iter().for_each(|&machine| last[machine] = Some(run));
        run
    };
    steps.iter().map(time).collect()
}

/// Tidies, times and verifies the steps.
pub fn schedule(plant: &Plant, steps: Vec<Step>) -> Result<Schedule, Vec<String>> {
    Schedule::verify(plant, earliest(plant, &tidy(plant, steps)), Tolerance::STRICT)
}

fn tidy(plant: &Plant, mut steps: Vec<Step>) -> Vec<Step> {
    loop {
        let count = steps.len();
        steps = drop_noise(plant, merge_neighbours(plant, &steps));
        if steps.len() == count {
            return steps;
        }
    }
}

/// Joins runs of a technology that have nothing between them on any machine.
fn merge_neighbours(plant: &Plant, steps: &[Step]) -> Vec<Step> {
    let mut last: IndexVec<MachineId, Option<usize>> = index_vec![None; plant.machines.len()];
    let mut merged: Vec<Step> = Vec::new();
    for &step in steps {
        let machines = &plant.techs[step.tech].machines;
        match last[machines[0]] {
            Some(previous)
                if merged[previous].tech == step.tech && machines.iter().all(|&m| last[m] == Some(previous)) =>
            {
                merged[previous].length += step.length;
            }
            _ => {
                machines.iter().for_each(|&machine| last[machine] = Some(merged.len()));
                merged.push(step);
            }
        }
    }
    merged
}

/// Drops the runs of length zero that shorten nothing. The others are pass-throughs.
fn drop_noise(plant: &Plant, mut steps: Vec<Step>) -> Vec<Step> {
    let real_starts = |steps: &[Step]| -> Vec<f64> {
        earliest(plant, steps)
            .iter()
            .zip(steps)
            .filter(|(_, step)| step.length > 0.0)
            .map(|(run, _)| run.start)
            .collect()
    };
    let is_harmless = |with: &[Step], without: &[Step]| {
        let is_on_time = |run: &Run| run.end.is_finite() && run.end <= plant.window(run.tech).deadline * (1.0 + 1e-10);
        let delays_nothing =
            real_starts(without).iter().zip(real_starts(with)).all(|(&new, old)| new <= old * (1.0 + 1e-10));
        delays_nothing && earliest(plant, without).iter().filter(|run| run.is_pass_through()).all(is_on_time)
    };
    let real: Vec<Step> = steps.iter().copied().filter(|step| step.length > 0.0).collect();
    if real.len() == steps.len() || is_harmless(&steps, &real) {
        return real;
    }
    for index in (0..steps.len()).rev() {
        if steps[index].length == 0.0 {
            let without = [&steps[..index], &steps[index + 1..]].concat();
            if is_harmless(&steps, &without) {
                steps = without;
            }
        }
    }
    steps
}
