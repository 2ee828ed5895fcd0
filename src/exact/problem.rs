//! A plant as the exact search sees it: modes, and what they ask of each other.

use super::gaps::{Gaps, Setups};
use super::set::Set;
use crate::plant::{OrderId, Plant, Rules, TechId};

/// One way to make an order: one of its technologies.
#[derive(Debug, Clone)]
pub struct Mode {
    pub order: OrderId,
    pub tech: TechId,
    /// The position of its order among the problem's demands.
    pub demand: usize,
    /// The length of a run that makes the whole order.
    pub full_length: f64,
    pub min_length: f64,
    pub may_split: bool,
    pub deadline: f64,
    /// No run starts earlier.
    pub head: f64,
    /// The least time from the end of a run to the makespan.
    pub tail: f64,
    /// The modes whose runs must all end before any run of this one starts.
    pub predecessors: Set,
    /// The other modes that cannot run at the same time.
    pub rivals: Set,
}

impl Mode {
    /// Of the only run of its order.
    pub fn whole_length(&self) -> f64 {
        self.full_length.max(self.min_length)
    }
}

/// A volume that some modes, or some runs, must make between them.
#[derive(Debug, Clone)]
pub struct Demand {
    pub members: Set,
    pub volume: f64,
}

impl Demand {
    pub fn is_needed(&self) -> bool {
        self.volume > 0.0
    }
}

/// Run number `copy * modes.len() + mode` is that copy of that mode, and copies are used from 0 up.
pub struct Problem<'a> {
    pub plant: &'a Plant,
    /// Those of one order stand together, in the sequence in which the search decides them.
    pub modes: Vec<Mode>,
    pub demands: Vec<Demand>,
    /// The least time from the end of a run to the start of a later one. Infinite unless they are rivals.
    pub gaps: Gaps,
    pub setups: Setups,
    /// When work can begin.
    pub opening: f64,
    /// No makespan is less.
    pub floor: f64,
    mode_of_run: Vec<usize>,
}

impl<'a> Problem<'a> {
    /// `None` if there are too many modes, or if there is nothing to make.
    pub fn new(plant: &'a Plant) -> Option<Self> {
        if plant.orders.indices().map(|order| plant.techs_of(order).len()).sum::<usize>() > Set::CAPACITY {
            return None;
        }
        let setups = Setups::new(plant);
        let modes = modes(plant, &setups);
        let gaps = Gaps::between(plant, &setups, &modes);
        let demands = demands(plant, &modes);
        let mode_of_run = (0..modes.len()).cycle().take(Set::CAPACITY).collect();
        let mut problem =
            Self { plant, modes, demands, gaps, setups, opening: plant.openings().0, floor: 0.0, mode_of_run };
        problem.add_precedence();
        for mode in 0..problem.modes.len() {
            problem.modes[mode].rivals = problem.gaps.rivals(mode);
        }
        let needed = problem.demands.iter().filter(|demand| demand.is_needed());
        problem.floor = needed.map(|demand| problem.earliest_end(demand)).reduce(f64::max)?;
        Some(problem)
    }

    pub fn order_of(&self, demand: usize) -> OrderId {
        self.modes[self.demands[demand].members.first().expect("a demand has a mode")].order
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

    /// No order takes less from its first start to its last end.
    fn least_duration(&self, demand: &Demand) -> f64 {
        let speeds = demand.members.iter().map(|mode| 1.0 / self.modes[mode].full_length);
        let may_split = demand.members.iter().all(|mode| self.modes[mode].may_split);
        1.0 / if may_split { speeds.sum() } else { speeds.fold(0.0, f64::max) }
    }

    fn earliest_end(&self, demand: &Demand) -> f64 {
        demand.members.least(|mode| self.modes[mode].head) + self.least_duration(demand)
    }

    fn demand_of(&self, order: OrderId) -> Option<Demand> {
        self.modes.iter().find(|mode| mode.order == order).map(|mode| self.demands[mode.demand].clone())
    }

    /// An order of volume 0 may have no run, and then passes nothing on to those around it.
    fn add_precedence(&mut self) {
        let (plant, mut links) = (self.plant, Vec::new());
        for order in plant.orders_by_precedence() {
            let after = &plant.rules.after[order];
            for earlier in &after.orders {
                links.extend(self.demand_of(*earlier).zip(self.demand_of(order)).map(|pair| (pair, after.wait)));
            }
        }
        for ((earlier, later), wait) in &links {
            later.members.iter().for_each(|mode| self.follow(mode, earlier, *wait));
        }
        for ((earlier, later), wait) in links.iter().rev().filter(|((_, later), _)| later.is_needed()) {
            let tail = wait + self.least_duration(later) + later.members.least(|mode| self.modes[mode].tail);
            earlier.members.iter().for_each(|mode| self.modes[mode].tail = self.modes[mode].tail.max(tail));
        }
    }

    fn follow(&mut self, mode: usize, earlier: &Demand, wait: f64) {
        let mut predecessors = earlier.members;
        if earlier.is_needed() {
            predecessors = earlier.members.iter().fold(predecessors, |all, other| all | self.modes[other].predecessors);
            self.modes[mode].head = self.modes[mode].head.max(self.earliest_end(earlier) + wait);
        }
        predecessors.iter().for_each(|predecessor| self.gaps.put_before(predecessor, mode, wait));
        self.modes[mode].predecessors = self.modes[mode].predecessors | predecessors;
    }
}

/// No run that the verifier accepts ends later. It allows a share of the time since `opening`.
pub fn latest(deadline: f64, opening: f64) -> f64 {
    deadline + 2e-9 * (deadline - opening).abs() + 1e-14 * deadline.abs()
}

/// Orders with little choice and long runs come first, as they tell most about the makespan.
fn modes(plant: &Plant, setups: &Setups) -> Vec<Mode> {
    let of_order = |order: OrderId| {
        // An order of volume 0 runs only as a pass-through.
        let may_run = |&&tech: &&TechId| plant.orders[order].volume > 0.0 || setups.may_shorten(plant, tech);
        let mut modes: Vec<Mode> =
            plant.techs_of(order).iter().filter(may_run).map(|&tech| mode(plant, setups, order, tech)).collect();
        modes.sort_by(|a, b| a.full_length.total_cmp(&b.full_length));
        modes
    };
    let mut groups: Vec<Vec<Mode>> = plant.orders.indices().map(of_order).filter(|modes| !modes.is_empty()).collect();
    let urgency = |modes: &Vec<Mode>| modes[0].full_length / (modes.len() as f64).powi(2);
    groups.sort_by(|a, b| urgency(b).total_cmp(&urgency(a)));
    let numbered = groups.into_iter().enumerate();
    numbered.flat_map(|(demand, modes)| modes.into_iter().map(move |mode| Mode { demand, ..mode })).collect()
}

fn mode(plant: &Plant, setups: &Setups, order: OrderId, tech: TechId) -> Mode {
    // Stops only delay runs, so heads and gaps hold without them. `add_precedence` reads `after`.
    let Rules { may_split, window, initial, available, min_volume: _, after: _, due: _, may_pause: _, calendar: _ } =
        &plant.rules;
    let ready = |&machine: &_| available[machine] + setups.least(plant, machine, initial[machine], tech);
    Mode {
        order,
        tech,
        demand: 0,
        full_length: plant.full_work(order, tech),
        min_length: plant.min_work(tech),
        may_split: may_split[order],
        deadline: window[order].deadline,
        head: plant.techs[tech].machines.iter().map(ready).fold(window[order].release, f64::max),
        tail: 0.0,
        predecessors: Set::EMPTY,
        rivals: Set::EMPTY,
    }
}

fn demands(plant: &Plant, modes: &[Mode]) -> Vec<Demand> {
    let demand = |group: &[Mode]| Demand {
        members: Set::below(modes.len()).filter(|mode| modes[mode].demand == group[0].demand),
        volume: plant.orders[group[0].order].volume,
    };
    modes.chunk_by(|a, b| a.demand == b.demand).map(demand).collect()
}
