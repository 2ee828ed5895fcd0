//! The least time between two runs, whatever lies between them.

use index_vec::IndexVec;

use super::problem::Mode;
use super::set::Set;
use crate::plant::{Machine, MachineId, Plant, TechId};

/// Each machine's setups closed under shortest paths, by way of technologies that can run.
pub struct Setups {
    least: IndexVec<MachineId, Vec<Vec<f64>>>,
    /// Whether some setup takes longer than its shortest path.
    pub has_shortcut: IndexVec<MachineId, bool>,
}

impl Setups {
    pub fn new(plant: &Plant) -> Self {
        let (least, has_shortcut) = plant.machines.iter().map(|machine| close(plant, machine)).unzip();
        Self { least, has_shortcut }
    }

    /// `None` is `clean`. Both must be the machine's initial state, or able to run.
    pub fn least(&self, plant: &Plant, machine: MachineId, from: Option<TechId>, to: TechId) -> f64 {
        let slot = |state| plant.machines[machine].state_slot(state);
        self.least[machine][slot(from)][slot(Some(to))]
    }

    /// Whether a run of `tech` that makes nothing could ever save time.
    pub fn may_shorten(&self, plant: &Plant, tech: TechId) -> bool {
        plant.techs[tech].machines.iter().any(|&machine| self.has_shortcut[machine])
    }
}

fn close(plant: &Plant, machine: &Machine) -> (Vec<Vec<f64>>, bool) {
    /// In floating point, 0.42 + 1.15 < 1.57.
    const ROUNDING: f64 = 1e-15;
    let can_run = |&slot: &usize| !plant.product_of(machine.techs[slot]).orders.is_empty();
    let stops: Vec<usize> = (0..machine.techs.len()).filter(can_run).collect();
    let mut times: Vec<Vec<f64>> = (0..=machine.clean_slot()).map(|slot| machine.times_from(slot).to_vec()).collect();
    let mut has_shortcut = false;
    for &via in &stops {
        let onward = times[via].clone();
        for row in &mut times {
            for &to in &stops {
                let detour = row[via] + onward[to];
                if detour < row[to] * (1.0 - ROUNDING) {
                    (row[to], has_shortcut) = (detour, true);
                }
            }
        }
    }
    (times, has_shortcut)
}

/// Times between modes, row = from. Infinite unless they are rivals, and so at first on the diagonal.
#[derive(Clone)]
pub struct Gaps {
    size: usize,
    times: Vec<f64>,
    /// For each mode, the others that it cannot overlap.
    rivals: Vec<Set>,
}

impl Gaps {
    pub fn between(plant: &Plant, setups: &Setups, modes: &[Mode]) -> Self {
        let size = modes.len();
        let mut gaps = Self { size, times: vec![f64::INFINITY; size * size], rivals: vec![Set::EMPTY; size] };
        for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
            let (from_tech, to_tech) = (modes[from].tech, modes[to].tech);
            let shared =
                plant.techs[from_tech].machines.iter().filter(|&&id| plant.machines[id].slot(to_tech).is_some());
            let longest = shared.map(|&id| setups.least(plant, id, Some(from_tech), to_tech)).reduce(f64::max);
            if let Some(gap) = longest.filter(|_| from != to) {
                gaps.times[from * size + to] = gap;
                gaps.rivals[from] = gaps.rivals[from].with(to);
            }
        }
        gaps
    }

    /// Two runs of a mode lie this far apart if `via` is between them. Some rival is, or they would be one run.
    pub fn round_trip(&self, mode: usize, via: usize) -> f64 {
        self.get(mode, via) + self.get(via, mode)
    }

    pub fn get(&self, from: usize, to: usize) -> f64 {
        self.times[from * self.size + to]
    }

    pub fn rivals(&self, mode: usize) -> Set {
        self.rivals[mode]
    }

    /// All runs of `earlier` end at least `wait` before any of `later` starts.
    pub fn put_before(&mut self, earlier: usize, later: usize, wait: f64) {
        let setup = if self.rivals[earlier].contains(later) { self.get(earlier, later) } else { 0.0 };
        self.times[earlier * self.size + later] = setup.max(wait);
        self.times[later * self.size + earlier] = f64::INFINITY;
        self.rivals[earlier] = self.rivals[earlier].with(later);
        self.rivals[later] = self.rivals[later].with(earlier);
    }

    /// Lowers each gap to the idle time that is left of it if runs of `via` lie between.
    pub fn allow_between(&mut self, via: usize) {
        for from in 0..self.size {
            for to in 0..self.size {
                let detour = self.get(from, via) + self.get(via, to);
                self.times[from * self.size + to] = self.get(from, to).min(detour);
            }
        }
    }
}
