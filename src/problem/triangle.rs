//! The triangle inequality: whether a changeover is ever quicker by way of a third technology.

use index_vec::IndexVec;

use crate::limit::Limit;
use crate::plant::{Changeover, Machine, MachineId, Plant, TechId};
use crate::wording::distinct_numbers;

/// In floating point, 0.42 + 1.15 < 1.57.
const TOLERANCE: f64 = 1e-9;
/// For all machines together. The test takes the cube of a machine's size.
const MOST_COMPARISONS: usize = 200_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Triangle {
    Holds,
    Broken(Shortcut),
    /// The test was not finished, so nothing may rely on the inequality.
    Unknown,
}

/// Changing over by way of `via` is quicker than changing directly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shortcut {
    /// `None` is `clean`.
    from: Option<TechId>,
    via: TechId,
    to: TechId,
}

/// Under the default limit the result is always the same.
pub fn test(plant: &Plant, limit: Limit<'_>) -> IndexVec<MachineId, Triangle> {
    let mut comparisons_left = MOST_COMPARISONS;
    plant.machines.iter().map(|machine| test_machine(machine, &mut comparisons_left, limit)).collect()
}

/// Why the inequality cannot be relied on, in words.
pub fn fault(plant: &Plant) -> Option<String> {
    let triangles = test(plant, Limit::default());
    shortcut_text(plant, &triangles).or_else(|| unknown_text(plant, &triangles))
}

/// A triple that breaks the inequality.
pub fn shortcut_text(plant: &Plant, triangles: &IndexVec<MachineId, Triangle>) -> Option<String> {
    plant.machines.iter().zip(triangles).find_map(|(machine, triangle)| match triangle {
        Triangle::Broken(shortcut) => Some(shortcut.describe(plant, machine)),
        Triangle::Holds | Triangle::Unknown => None,
    })
}

pub fn unknown_text(plant: &Plant, triangles: &IndexVec<MachineId, Triangle>) -> Option<String> {
    let machine = triangles.position(|&triangle| triangle == Triangle::Unknown)?;
    Some(format!("{} has too many different setups to test", plant.machines[machine].name))
}

fn test_machine(machine: &Machine, comparisons_left: &mut usize, limit: Limit<'_>) -> Triangle {
    /// Working a setup out takes as long as so many comparisons.
    const LOOK_UP: usize = 50;
    let slots = if machine.has_matrix() { distinct_slots(machine) } else { machine.representatives() };
    let look_ups = if machine.has_matrix() { 0 } else { slots.len().pow(2).saturating_mul(LOOK_UP) };
    let Some(left) = comparisons_left.checked_sub(look_ups) else { return Triangle::Unknown };
    *comparisons_left = left;
    let row = |&from: &usize| slots.iter().map(|&to| machine.setup(from, to)).collect::<Vec<f64>>();
    let rows: Vec<Vec<f64>> = slots.iter().chain([&machine.clean_slot()]).map(row).collect();
    let cheapest_exits: Vec<f64> = (0..slots.len()).map(|from| least_but(&rows[from], from)).collect();
    let tech = |position: usize| machine.techs[slots[position]];
    for (from, direct) in rows.iter().enumerate() {
        let dearest = direct.iter().copied().fold(0.0, f64::max);
        let mut detours = (0..slots.len()).filter(|&via| via != from && direct[via] + cheapest_exits[via] < dearest);
        let comparisons = detours.clone().count() * slots.len();
        if comparisons > *comparisons_left || (comparisons > 0 && limit.is_reached()) {
            return Triangle::Unknown;
        }
        *comparisons_left -= comparisons;
        if let Some((via, to)) = detours.find_map(|via| Some((via, quicker_target(direct, direct[via], &rows[via])?))) {
            let from = (from < slots.len()).then(|| tech(from));
            return Triangle::Broken(Shortcut { from, via: tech(via), to: tech(to) });
        }
    }
    Triangle::Holds
}

/// The least of `times`, leaving out that at `own`.
pub(super) fn least_but(times: &[f64], own: usize) -> f64 {
    let least =
        |times: &[f64]| times.iter().fold(f64::INFINITY, |least, &time| if time < least { time } else { least });
    least(&times[..own]).min(least(&times[own + 1..]))
}

fn quicker_target(direct: &[f64], first_leg: f64, onward: &[f64]) -> Option<usize> {
    let is_quicker = |(second_leg, direct): (&f64, &f64)| first_leg + second_leg < direct * (1.0 - TOLERANCE);
    // A fold has no early exit, so it is vectorised.
    let is_any = onward.iter().zip(direct).fold(false, |found, pair| found | is_quicker(pair));
    is_any.then(|| onward.iter().zip(direct).position(is_quicker))?
}

/// All slots, but only two of any that are alike in every setup, as in a family. Two stand for all in a triple.
fn distinct_slots(machine: &Machine) -> Vec<usize> {
    let size = machine.techs.len();
    let mut models = models_by_row(machine);
    for from in 0..=size {
        let times = machine.times_from(from);
        for (slot, model) in models.iter_mut().enumerate() {
            if times[slot] != times[*model] && from != slot && from != *model {
                *model = slot;
            }
        }
    }
    let mut has_twin = vec![false; size];
    (0..size).filter(|&slot| models[slot] == slot || !std::mem::replace(&mut has_twin[models[slot]], true)).collect()
}

/// For each slot, the first with the same setups to all others.
fn models_by_row(machine: &Machine) -> Vec<usize> {
    const MOST_MODELS: usize = 100;
    let is_like = |model: usize, slot: usize| {
        let (a, b) = (machine.times_from(model), machine.times_from(slot));
        a[slot] == b[model]
            && [0..model, model + 1..slot, slot + 1..a.len()].into_iter().all(|to| a[to.clone()] == b[to])
    };
    let mut models: Vec<usize> = Vec::new();
    let model_of = |slot: usize| {
        models.iter().copied().take(MOST_MODELS).find(|&model| is_like(model, slot)).unwrap_or_else(|| {
            models.push(slot);
            slot
        })
    };
    (0..machine.techs.len()).map(model_of).collect()
}

impl Shortcut {
    fn describe(self, plant: &Plant, machine: &Machine) -> String {
        let [via, to] = [self.via, self.to].map(|tech| &plant.techs[tech].name);
        let from = self.from.map_or("clean".into(), |tech| plant.techs[tech].name.to_string());
        let detour = machine.changeover_from(self.from, self.via).time() + machine.changeover(self.via, self.to).time();
        let direct = machine.changeover_from(self.from, self.to);
        let (direct_time, detour_time) = distinct_numbers(direct.time(), detour);
        let direct = match direct {
            Changeover::Takes(_) => format!("takes {direct_time}"),
            Changeover::Forbidden => "is forbidden".into(),
        };
        format!("on {}, {from} -> {to} {direct}, but {from} -> {via} -> {to} takes {detour_time}", machine.name)
    }
}
