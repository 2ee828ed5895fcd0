//! The runs' own columns and rows, and the volumes.

use super::stored::MAKESPAN;
use super::{Builder, Run};
use crate::milp::Sense;
use crate::model::formulation::layout::OrderColumn;
use crate::plant::TechId;
use crate::schedule::Schedule;

impl Builder<'_> {
    pub(super) fn add_runs(&mut self, known: Option<&Schedule>) {
        let plant = self.plant;
        let mut known_runs = vec![Vec::new(); plant.techs.len()];
        for (position, run) in known.into_iter().flat_map(|known| known.runs().iter().enumerate()) {
            known_runs[run.tech.index()].push((position, *run));
        }
        for (tech, known_runs) in plant.techs.indices().zip(known_runs) {
            let first = self.runs.len();
            let count = if self.is_usable(tech) || !known_runs.is_empty() {
                self.analysis.most_runs(plant.legacy_order(plant.techs[tech].product), tech)
            } else {
                0
            };
            // An unused copy waits at the end of the last used one.
            let idle_start = known_runs.last().map_or(0.0, |(_, run)| run.end);
            for copy in 0..count {
                let label = if count > 1 {
                    format!("{}r{}", tech.index() + 1, copy + 1)
                } else {
                    (tech.index() + 1).to_string()
                };
                let known = known_runs.get(copy);
                let (start, length) = known.map_or((idle_start, 0.0), |(_, run)| (run.start, run.length()));
                let run = self.add_run(tech, label, known.map(|known| known.0), start, length);
                self.runs.push(run);
            }
            self.copies.push(first..self.runs.len());
        }
    }

    fn latest_end(&self, tech: TechId) -> f64 {
        self.plant.window(tech).deadline.min(self.upper_bound)
    }

    /// Whether `tech`, if it is used, makes all of its product.
    fn works_alone(&self, tech: TechId) -> bool {
        self.plant.product_of(tech).techs.len() == 1
            || !self.plant.rules.may_split[self.plant.legacy_order(self.plant.techs[tech].product)]
    }

    fn is_usable(&self, tech: TechId) -> bool {
        let plant = self.plant;
        let may_pay = plant.product_of(tech).volume > 0.0
            || plant.techs[tech].machines.iter().any(|&machine| !self.analysis.conflicts.obeys_triangle(machine));
        let least_work = plant.run_length(tech, f64::from(self.works_alone(tech)));
        may_pay && self.analysis.conflicts.earliest_start[tech] + least_work <= self.latest_end(tech) * (1.0 + 1e-9)
    }

    fn add_run(
        &mut self,
        tech: TechId,
        label: String,
        known: Option<usize>,
        known_start: f64,
        known_length: f64,
    ) -> Run {
        let (plant, latest_end) = (self.plant, self.latest_end(tech));
        let earliest_start = self.analysis.conflicts.earliest_start[tech];
        let shortest = plant.run_length(
            tech,
            f64::from(
                self.works_alone(tech)
                    && self.analysis.most_runs(plant.legacy_order(plant.techs[tech].product), tech) == 1,
            ),
        );
        let longest = plant.run_length(tech, 1.0).min(latest_end - earliest_start).max(shortest);
        let milp = &mut self.milp;
        let used = milp.binary(format!("y_{label}"), known.is_some());
        let length = milp.real(format!("p_{label}"), longest, known_length);
        // min / rate x y <= p <= longest x y
        milp.at_most("use", [(length, 1.0), (used, -longest)], 0.0);
        if plant.min_length(tech) > 0.0 {
            milp.at_least("min", [(length, 1.0), (used, -plant.min_length(tech))], 0.0);
        }
        let start = (!self.analysis.is_line[plant.techs[tech].machines[0]]).then(|| {
            let start = milp.real(format!("t_{label}"), latest_end, known_start);
            // earliest x y <= t, and t + p <= Cmax and the deadline
            milp.at_most("finish", [(start, 1.0), (length, 1.0), (MAKESPAN, -1.0)], 0.0);
            if earliest_start > 0.0 {
                milp.at_least("release", [(start, 1.0), (used, -earliest_start)], 0.0);
            }
            if latest_end < self.upper_bound {
                milp.at_most("deadline", [(start, 1.0), (length, 1.0)], latest_end);
            }
            start
        });
        Run { tech, label, used, length, start, shortest, latest_end, known }
    }

    /// The sum of a_u p is V, or more where a minimum run may overproduce. At least one technology
    /// is used, and under `split no` at most one.
    pub(super) fn meet_volumes(&mut self) {
        let plant = self.plant;
        for (id, product) in plant.products.iter_enumerated() {
            let first_copies: Vec<_> = product
                .techs
                .iter()
                .filter_map(|&tech| self.copies[tech].clone().next())
                .map(|run| (self.runs[run].used, 1.0))
                .collect();
            if !plant.rules.may_split[plant.legacy_order(id)] && first_copies.len() > 1 {
                self.milp.at_most("split", first_copies.iter().copied(), 1.0);
            }
            if product.volume > 0.0 {
                self.milp.at_least("cover", first_copies, 1.0);
                // Divided by the best rate, the row counts time as all others do, whatever the unit of volume.
                let fastest = product.techs.iter().map(|&tech| plant.techs[tech].rate).fold(0.0, f64::max);
                let runs = self.runs_of(&product.techs).into_iter().map(|run| &self.runs[run]);
                let terms = runs.map(|run| (run.length, plant.techs[run.tech].rate / fastest));
                let sense = if product.techs.iter().any(|&tech| plant.min_length(tech) > 0.0) {
                    Sense::AtLeast
                } else {
                    Sense::Equal
                };
                self.milp.row("volume", terms, sense, product.volume / fastest);
            }
        }
    }

    /// Copies are used in order. One follows another only with some other run between, or the two would be one.
    pub(super) fn order_copies(&mut self) {
        for tech in self.plant.techs.indices().filter(|&tech| self.copies[tech].len() > 1) {
            let round_trip = self.round_trip(tech, self.analysis.conflicts.rivals(tech));
            for second in self.copies[tech].clone().skip(1) {
                let (a, b) = (&self.runs[second - 1], &self.runs[second]);
                self.milp.at_most("copy", [(b.used, 1.0), (a.used, -1.0)], 0.0);
                if let (Some(a_start), Some(b_start)) = (a.start, b.start) {
                    self.milp.at_least(
                        "again",
                        [(b_start, 1.0), (a_start, -1.0), (a.length, -1.0), (b.used, -round_trip)],
                        0.0,
                    );
                    self.layout.orders.push(OrderColumn(b.used.index(), second - 1, second));
                }
            }
        }
    }
}
