//! The best volumes for one sequence: an LP, and branching wherever a stop makes that too hopeful.

use microlp::{ComparisonOp, Error, OptimizationDirection, Problem, Variable};

use super::hours::Hours;
use super::{Search, time_scale};
use crate::support::tiny::Goal;

/// From and to, for each *moment*: lot n starts at moment 2n and ends at 2n + 1.
type Ranges = Vec<(f64, f64)>;

/// Between two moments there must be working time for a lot, or for a setup.
struct Need<'a> {
    from: usize,
    to: usize,
    hours: &'a Hours,
    lot: Option<usize>,
    setup: f64,
}

/// The working time up to a moment, as a column or as its value.
struct Worked<'a, T> {
    moment: usize,
    hours: &'a Hours,
    time: T,
}

struct Relaxed<'a> {
    moments: Vec<f64>,
    work: Vec<f64>,
    worked: Vec<Worked<'a, f64>>,
}

/// An LP in units of the plant's time scale.
struct Lp {
    problem: Problem,
    unit: f64,
}

impl Lp {
    fn column(&mut self, cost: f64, (from, to): (f64, f64)) -> Variable {
        self.problem.add_var(cost, (from / self.unit, to / self.unit))
    }

    fn at_least(&mut self, terms: impl IntoIterator<Item = (Variable, f64)>, limit: f64) {
        self.problem.add_constraint(terms, ComparisonOp::Ge, limit / self.unit);
    }
}

/// Working time grows no faster than time, and not at all in a stop. That is exact once the range holds no edge of one.
fn add_worked(lp: &mut Lp, hours: &Hours, moment: Variable, (from, to): (f64, f64)) -> Variable {
    let (least, most) = (hours.between(0.0, from), hours.between(0.0, to));
    let worked = lp.column(1e-7, (least, most.max(least)));
    lp.at_least([(moment, 1.0), (worked, -1.0)], from - least);
    if to.is_finite() {
        lp.at_least([(worked, 1.0), (moment, -1.0)], most - to);
    }
    worked
}

impl Search<'_> {
    pub(super) fn try_all_splits(&mut self) {
        let mut ranges = Ranges::new();
        for (position, lot) in self.sequence.iter().enumerate() {
            let order = &self.plant.orders[lot.order];
            let mut ready = order.release;
            for &machine in &self.plant.techs[lot.tech].machines {
                if let (None, setup) = self.changeover(position, machine) {
                    ready =
                        ready.max(self.machine_hours[machine].end(self.plant.machines[machine].available, setup, true));
                }
            }
            let deadline = order.deadline.unwrap_or(f64::INFINITY);
            ranges.extend([(ready, deadline.max(ready)); 2]);
        }
        self.branch(ranges);
    }

    fn branch(&mut self, ranges: Ranges) {
        let Some(relaxed) = self.relax(&ranges) else { return };
        let split = self.edge_to_branch_on(&ranges, &relaxed);
        if let Some(figures) = self.time(&relaxed.work) {
            self.record(&figures);
            // Setups are the same for all volumes.
            if figures[Goal::Setups] > self.limits[Goal::Setups] {
                return;
            }
        }
        let Some((moment, edge)) = split else { return };
        for half in [(ranges[moment].0, edge), (edge, ranges[moment].1)] {
            let mut ranges = ranges.clone();
            ranges[moment] = half;
            self.branch(ranges);
        }
    }

    fn needs(&self) -> Vec<Need<'_>> {
        let mut needs = Vec::new();
        for (position, lot) in self.sequence.iter().enumerate() {
            let start = 2 * position;
            for &machine in &self.plant.techs[lot.tech].machines {
                if let (Some(previous), setup) = self.changeover(position, machine) {
                    let hours = &self.machine_hours[machine];
                    needs.push(Need { from: 2 * previous + 1, to: start, hours, lot: None, setup });
                }
            }
            needs.push(Need {
                from: start,
                to: start + 1,
                hours: &self.tech_hours[lot.tech],
                lot: Some(position),
                setup: 0.0,
            });
        }
        needs
    }

    /// If a need is not met, a moment that is to blame and the nearest edge of a stop within its range.
    fn edge_to_branch_on(
        &self,
        ranges: &Ranges,
        Relaxed { moments, work, worked }: &Relaxed<'_>,
    ) -> Option<(usize, f64)> {
        let noise = 1e-8 * time_scale(self.plant);
        let is_short = |need: &Need<'_>| {
            need.hours.between(moments[need.from], moments[need.to])
                < need.lot.map_or(need.setup, |lot| work[lot]) - noise
        };
        let need = self.needs().into_iter().find(is_short)?;
        let nearest_edge = |moment: usize, hours: &Hours| {
            let inside = hours.edges().filter(|&edge| ranges[moment].0 < edge && edge < ranges[moment].1);
            let distance = |edge: &f64| (moments[moment] - edge).abs();
            inside.min_by(|a, b| distance(a).total_cmp(&distance(b))).map(|edge| (moment, edge))
        };
        // The last moments decide the goals, so branching on them prunes soonest.
        let mut too_early =
            worked.iter().rev().filter(|own| own.time > own.hours.between(0.0, moments[own.moment]) + noise);
        (too_early.find_map(|own| nearest_edge(own.moment, own.hours)))
            .or_else(|| nearest_edge(need.from, need.hours))
            .or_else(|| nearest_edge(need.to, need.hours))
    }

    fn relax(&self, ranges: &Ranges) -> Option<Relaxed<'_>> {
        let mut lp = Lp { problem: Problem::new(OptimizationDirection::Minimize), unit: time_scale(self.plant) };
        let moments: Vec<Variable> = ranges.iter().map(|&range| lp.column(0.0, range)).collect();
        let work = self.add_work(&mut lp, &moments)?;
        let mut worked: Vec<Worked<'_, Variable>> = Vec::new();
        for Need { from, to, hours, lot, setup } in self.needs() {
            let own_work = lot.map(|lot| (work[lot], -1.0));
            lp.at_least([(moments[to], 1.0), (moments[from], -1.0)].into_iter().chain(own_work), setup);
            if hours.0 == [(0.0, f64::INFINITY)] {
                continue;
            }
            let [first, last] = [from, to].map(|moment| {
                let known = worked.iter().find(|own| own.moment == moment && own.hours == hours).map(|own| own.time);
                known.unwrap_or_else(|| {
                    let time = add_worked(&mut lp, hours, moments[moment], ranges[moment]);
                    worked.push(Worked { moment, hours, time });
                    time
                })
            });
            lp.at_least([(last, 1.0), (first, -1.0)].into_iter().chain(own_work), setup);
        }
        self.add_goals(&mut lp, &moments)?;
        let solution = match lp.problem.solve() {
            Err(Error::Infeasible) => return None,
            outcome => outcome.unwrap().into_solution().unwrap(),
        };
        let value = |column: Variable| solution.var_value(column) * lp.unit;
        let noise_to_zero = |work: f64| if work < 1e-9 * lp.unit { 0.0 } else { work };
        Some(Relaxed {
            moments: moments.into_iter().map(value).collect(),
            work: work.into_iter().map(value).map(noise_to_zero).collect(),
            worked: worked
                .into_iter()
                .map(|Worked { moment, hours, time }| Worked { moment, hours, time: value(time) })
                .collect(),
        })
    }

    fn add_work(&self, lp: &mut Lp, moments: &[Variable]) -> Option<Vec<Variable>> {
        let mut work = Vec::new();
        for (position, lot) in self.sequence.iter().enumerate() {
            let (tech, order) = (&self.plant.techs[lot.tech], &self.plant.orders[lot.order]);
            let longest = self.tech_hours[lot.tech].longest();
            let room = if self.may_pause(lot.tech) && longest > 0.0 { f64::INFINITY } else { longest };
            let most = room.min(order.volume.max(tech.min_volume) / tech.rate);
            work.push(lp.column(0.0, Some((tech.min_volume / tech.rate, most)).filter(|range| range.0 <= range.1)?));
            if !self.may_pause(lot.tech) {
                lp.at_least(
                    [(work[position], 1.0), (moments[2 * position], 1.0), (moments[2 * position + 1], -1.0)],
                    0.0,
                );
            }
            for earlier in (0..position).filter(|&earlier| order.after.contains(&self.sequence[earlier].order)) {
                lp.at_least([(moments[2 * position], 1.0), (moments[2 * earlier + 1], -1.0)], order.wait);
            }
        }
        let unit = lp.unit;
        for (index, order) in self.plant.orders.iter().enumerate().filter(|(_, order)| order.volume > 0.0) {
            let own = self.sequence.iter().zip(&work).filter(|(lot, _)| lot.order == index);
            lp.at_least(own.map(|(lot, &work)| (work, self.plant.techs[lot.tech].rate * unit)), order.volume * unit);
        }
        Some(work)
    }

    fn add_goals(&self, lp: &mut Lp, moments: &[Variable]) -> Option<()> {
        if self.limits[Goal::Makespan].min(self.limits[Goal::Lateness]) < 0.0 {
            return None;
        }
        // The slight cost keeps runs that nothing else cares about from drifting off.
        let (makespan_cost, lateness_cost) = if self.goal == Goal::Lateness { (1e-6, 1.0) } else { (1.0, 0.0) };
        let makespan = lp.column(makespan_cost, (0.0, self.limits[Goal::Makespan]));
        let mut lateness = vec![(lp.column(lateness_cost, (0.0, self.limits[Goal::Lateness])), 1.0)];
        for (index, order) in self.plant.orders.iter().enumerate() {
            let late = lp.column(0.0, (0.0, f64::INFINITY));
            lateness.push((late, -order.weight));
            for position in (0..self.sequence.len()).filter(|&position| self.sequence[position].order == index) {
                let end = (moments[2 * position + 1], -1.0);
                lp.at_least([(makespan, 1.0), end], 0.0);
                order.due.into_iter().for_each(|due| lp.at_least([(late, 1.0), end], -due));
            }
        }
        lp.at_least(lateness, 0.0);
        Some(())
    }
}
