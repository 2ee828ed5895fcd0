//! An exhaustive search and a schedule checker that share no code with the library.

mod checker;
mod hours;
mod splits;

pub use checker::assert_valid;
use hours::Hours;

use super::tiny::{Goal, Tiny};

/// A value for each goal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Figures([f64; 3]);

impl std::ops::Index<Goal> for Figures {
    type Output = f64;

    fn index(&self, goal: Goal) -> &f64 {
        &self.0[goal as usize]
    }
}

impl std::ops::IndexMut<Goal> for Figures {
    fn index_mut(&mut self, goal: Goal) -> &mut f64 {
        &mut self.0[goal as usize]
    }
}

const UNLIMITED: Figures = Figures([f64::INFINITY; 3]);

/// The least first objective with at most `most_runs` runs of each order on each technology, or `None` if infeasible.
pub fn optimum(plant: &Tiny, most_runs: usize) -> Option<f64> {
    least(plant, most_runs, plant.ranking()[0])
}

/// The least value of `goal`, whatever the others then are.
pub fn least(plant: &Tiny, most_runs: usize, goal: Goal) -> Option<f64> {
    Search::least(plant, most_runs, goal, UNLIMITED)
}

/// The figures of the best schedule under the plant's ranking.
pub fn best_figures(plant: &Tiny, most_runs: usize) -> Option<Figures> {
    let (mut best, mut limits) = (Figures([0.0; 3]), UNLIMITED);
    for goal in plant.ranking() {
        best[goal] = Search::least(plant, most_runs, goal, limits)?;
        limits[goal] = best[goal] + 1e-8 * best[goal].max(time_scale(plant));
    }
    Some(best)
}

/// What counts as a long time in this plant.
fn time_scale(plant: &Tiny) -> f64 {
    1.0 / plant.techs[0].rate
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Lot {
    order: usize,
    tech: usize,
}

struct Search<'a> {
    plant: &'a Tiny,
    most_runs: usize,
    goal: Goal,
    /// Only schedules within these count. That of `goal` falls with each one found.
    limits: Figures,
    best: Option<f64>,
    machine_hours: Vec<Hours>,
    tech_hours: Vec<Hours>,
    choices: Vec<Lot>,
    sequence: Vec<Lot>,
}

impl<'a> Search<'a> {
    fn least(plant: &'a Tiny, most_runs: usize, goal: Goal, limits: Figures) -> Option<f64> {
        let lots = |order| plant.techs_of(order).into_iter().map(move |tech| Lot { order, tech });
        let mut search = Self {
            plant,
            most_runs,
            goal,
            limits,
            best: None,
            machine_hours: (0..plant.machines.len()).map(|machine| Hours::of(plant, &[machine])).collect(),
            tech_hours: plant.techs.iter().map(|tech| Hours::of(plant, &tech.machines)).collect(),
            choices: (0..plant.orders.len()).flat_map(lots).collect(),
            sequence: Vec::new(),
        };
        // Short sequences come first, as they are cheap and their values rule out most long ones.
        (0..=search.choices.len() * most_runs).for_each(|length| search.extend(length));
        search.best
    }

    /// Tries every way to add so many lots.
    fn extend(&mut self, count: usize) {
        let is_missing = |&order: &usize| self.plant.orders[order].volume > 0.0 && self.lots_of(order) == 0;
        if (0..self.plant.orders.len()).filter(is_missing).count() > count {
            return;
        }
        let least_work: Vec<f64> = self.sequence.iter().map(|&lot| self.least_work(lot, count == 0)).collect();
        let Some(figures) = self.time(&least_work).filter(|figures| self.is_within_limits(figures)) else { return };
        if count == 0 && self.sequence.iter().all(|lot| self.lots_of(lot.order) == 1) {
            self.record(&figures);
        } else if count == 0 {
            self.try_all_splits();
        } else {
            for lot in self.choices.clone() {
                if self.may_come_next(lot) {
                    self.sequence.push(lot);
                    self.extend(count - 1);
                    self.sequence.pop();
                }
            }
        }
    }

    fn is_within_limits(&self, figures: &Figures) -> bool {
        Goal::ALL.into_iter().all(|goal| figures[goal] <= self.limits[goal])
    }

    fn record(&mut self, figures: &Figures) {
        if self.is_within_limits(figures) {
            self.best = Some(figures[self.goal]);
            self.limits[self.goal] = figures[self.goal] - 1e-8 * time_scale(self.plant) - 1e-13 * figures[self.goal];
        }
    }

    fn lots_of(&self, order: usize) -> usize {
        self.sequence.iter().filter(|lot| lot.order == order).count()
    }

    fn may_pause(&self, tech: usize) -> bool {
        self.plant.products[self.plant.techs[tech].product].may_pause
    }

    fn may_come_next(&self, next: Lot) -> bool {
        let (orders, techs) = (&self.plant.orders, &self.plant.techs);
        // Swapping independent neighbours changes nothing, and neither does joining equal ones that may pause.
        let is_redundant = self.sequence.last().is_some_and(|&last| {
            let shares_a_machine =
                techs[last.tech].machines.iter().any(|held| techs[next.tech].machines.contains(held));
            (last == next && self.may_pause(next.tech))
                || (last > next && !shares_a_machine && !orders[next.order].after.contains(&last.order))
        });
        let splits = |lot: &Lot| lot.order == next.order && lot.tech != next.tech;
        !is_redundant
            && self.sequence.iter().filter(|&&lot| lot == next).count() < self.most_runs
            && (orders[next.order].may_split || !self.sequence.iter().any(splits))
            && !self.sequence.iter().any(|lot| orders[lot.order].after.contains(&next.order))
    }

    fn least_work(&self, lot: Lot, is_complete: bool) -> f64 {
        let (order, tech) = (&self.plant.orders[lot.order], &self.plant.techs[lot.tech]);
        let has_no_other =
            !order.may_split || self.choices.iter().filter(|other| other.order == lot.order).count() == 1;
        let is_alone = if is_complete { self.lots_of(lot.order) == 1 } else { has_no_other && self.most_runs == 1 };
        tech.min_volume.max(if is_alone { order.volume } else { 0.0 }) / tech.rate
    }

    /// The position of the lot before this one on the machine, and the setup between them.
    fn changeover(&self, position: usize, machine: usize) -> (Option<usize>, f64) {
        let holds = |&earlier: &usize| self.plant.techs[self.sequence[earlier].tech].machines.contains(&machine);
        let (previous, machine) = ((0..position).rfind(holds), &self.plant.machines[machine]);
        let set_for = previous.map(|earlier| self.sequence[earlier].tech).or(machine.initial);
        (previous, set_for.map_or(&machine.clean, |from| &machine.setups[from])[self.sequence[position].tech])
    }

    /// The figures if each lot starts as early as it can, unless one then ends too late or never.
    fn time(&self, work: &[f64]) -> Option<Figures> {
        let plant = self.plant;
        let (mut figures, mut ends) = (Figures([0.0; 3]), Vec::new());
        let mut finishes = vec![f64::NEG_INFINITY; plant.orders.len()];
        for (position, (lot, &work)) in self.sequence.iter().zip(work).enumerate() {
            let order = &plant.orders[lot.order];
            let mut ready =
                order.after.iter().map(|&earlier| finishes[earlier] + order.wait).fold(order.release, f64::max);
            for &machine in &plant.techs[lot.tech].machines {
                let (previous, setup) = self.changeover(position, machine);
                let free = previous.map_or(plant.machines[machine].available, |earlier| ends[earlier]);
                figures[Goal::Setups] += setup;
                ready = ready.max(self.machine_hours[machine].end(free, setup, true));
            }
            let end = self.tech_hours[lot.tech].end(ready, work, self.may_pause(lot.tech));
            let latest =
                order.deadline.map_or(f64::MAX, |deadline| deadline * (1.0 + 1e-13) + 1e-9 * time_scale(plant));
            if end > latest || figures[Goal::Setups].is_infinite() {
                return None;
            }
            ends.push(end);
            finishes[lot.order] = end.max(finishes[lot.order]);
        }
        figures[Goal::Makespan] = ends.into_iter().fold(0.0, f64::max);
        figures[Goal::Lateness] = lateness(plant, &finishes);
        Some(figures)
    }
}

fn lateness(plant: &Tiny, finishes: &[f64]) -> f64 {
    let late =
        plant.orders.iter().zip(finishes).filter_map(|(order, end)| Some(order.weight * (end - order.due?).max(0.0)));
    late.sum()
}
