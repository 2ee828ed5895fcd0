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

struct Relaxed {
    moments: Vec<f64>,
    work: Vec<f64>,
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
        if let Some(figures) = self.time(&relaxed.work) {
            self.record(&figures);
            // Setups are the same for all volumes.
            if figures[Goal::Setups] > self.limits[Goal::Setups] {
                return;
            }
        }
        let Some((moment, edge)) = self.edge_to_branch_on(&ranges, &relaxed) else { return };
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

    /// For the first need that is not met, a moment and the nearest edge of a stop within its range.
    fn edge_to_branch_on(&self, ranges: &Ranges, Relaxed { moments, work }: &Relaxed) -> Option<(usize, f64)> {
        let is_short = |need: &Need<'_>| {
            let needed = need.lot.map_or(need.setup, |lot| work[lot]);
            need.hours.between(moments[need.from], moments[need.to]) < needed - 1e-8 * time_scale(self.plant)
        };
        let need = self.needs().into_iter().find(is_short)?;
        let inside = |moment: usize| {
            let (from, to) = ranges[moment];
            need.hours.edges().filter(move |&edge| from < edge && edge < to).map(move |edge| (moment, edge))
        };
        let distance = |&(moment, edge): &(usize, f64)| (moments[moment] - edge).abs();
        inside(need.from).chain(inside(need.to)).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// It is exact once no range holds an edge of a stop.
    fn relax(&self, ranges: &Ranges) -> Option<Relaxed> {
        let mut lp = Lp { problem: Problem::new(OptimizationDirection::Minimize), unit: time_scale(self.plant) };
        let moments: Vec<Variable> = ranges.iter().map(|&range| lp.column(0.0, range)).collect();
        let work = self.add_work(&mut lp, &moments)?;
        for need in self.needs() {
            let (from, to) = (ranges[need.from], ranges[need.to]);
            let own_work = need.lot.map(|lot| (work[lot], -1.0));
            lp.at_least([(moments[need.to], 1.0), (moments[need.from], -1.0)].into_iter().chain(own_work), need.setup);
            if from.1 <= to.0 {
                // The working time between the two ranges, and at most all of each range that has any.
                let [early, late] = [from, to].map(|range| f64::from(need.hours.between(range.0, range.1) > 0.0));
                let fixed = early * from.1 + need.hours.between(from.1, to.0) - late * to.0;
                lp.at_least(
                    [(moments[need.to], late), (moments[need.from], -early)].into_iter().chain(own_work),
                    need.setup - fixed,
                );
            } else if need.hours.between(from.0, to.1).is_finite() {
                lp.at_least(
                    [(moments[need.to], 0.0)].into_iter().chain(own_work),
                    need.setup - need.hours.between(from.0, to.1),
                );
            }
        }
        self.add_goals(&mut lp, &moments)?;
        let solution = match lp.problem.solve() {
            Err(Error::Infeasible) => return None,
            outcome => outcome.unwrap().into_solution().unwrap(),
        };
        let values =
            |columns: &[Variable]| columns.iter().map(|&column| solution.var_value(column) * lp.unit).collect();
        let noise_to_zero = |work: f64| if work < 1e-9 * lp.unit { 0.0 } else { work };
        let work: Vec<f64> = values(&work);
        Some(Relaxed { moments: values(&moments), work: work.into_iter().map(noise_to_zero).collect() })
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
