//! What a Gantt chart shows and when, for the terminal, the picture and the page alike.

mod colours;
mod flags;
mod legend;
mod ticks;

use index_vec::IndexVec;

pub use colours::Colour;
pub use flags::{FlagKind, FlagRow};
pub use legend::Symbol;

use super::digest::Digest;
use crate::plant::{Interval, MachineId, Objective, OrderId, ProductId, Rules, calendar::union};
use crate::schedule::{RunId, Setup};
use crate::wording::{count, number};

/// With more on one machine, they could not be told apart.
const MOST_STOPS: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum MarkKind {
    /// The machine is off shift, down, or not yet available.
    Stop,
    /// A stretch of the setup before `run`.
    Setup {
        setup: Setup,
        run: RunId,
    },
    /// A stretch of a run.
    Work(RunId),
    Pause(RunId),
    PassThrough(RunId),
    /// The part of a run that lies after its due date.
    Overdue(RunId),
    /// Runs of one product that follow each other, where products have orders.
    Campaign(ProductId),
}

#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub kind: MarkKind,
    pub span: Interval,
}

pub struct Timeline<'a> {
    pub digest: &'a Digest<'a>,
    /// Never empty.
    pub span: Interval,
    colours: IndexVec<ProductId, Colour>,
    /// Each machine's within the span.
    stops: IndexVec<MachineId, Vec<Interval>>,
}

impl<'a> Timeline<'a> {
    pub fn new(digest: &'a Digest<'a>) -> Self {
        Self::with_margin(digest, 0.0)
    }

    /// With `share` of its length added at the end, so that the last runs stand clear of the edge.
    pub fn with_margin(digest: &'a Digest<'a>, share: f64) -> Self {
        let tight = span(digest);
        let span = Interval { end: tight.end + share * tight.length(), ..tight };
        let stops = digest.plant.rules.calendar.iter().map(|calendar| calendar.stops_between(span.start, span.end));
        Self { digest, span, colours: colours::assign(digest), stops: stops.collect() }
    }

    /// Where `time` lies, from 0 at the left edge to 1 at the right.
    pub fn share(&self, time: f64) -> f64 {
        ((time - self.span.start) / self.span.length()).clamp(0.0, 1.0)
    }

    /// The lower bound, where it is a time on the axis that lies before the makespan.
    pub fn bound(&self) -> Option<f64> {
        let report = self.digest.report;
        let is_apart = self.share(report.makespan()) - self.share(report.lower_bound()) > 1e-4;
        let is_shown = report.verdict.objective == Objective::Makespan && self.shows(report.lower_bound());
        (is_shown && is_apart).then_some(report.lower_bound())
    }

    pub fn order_colour(&self, order: OrderId) -> Colour {
        self.colours[self.digest.plant.orders[order].product]
    }

    pub fn run_colour(&self, run: RunId) -> Colour {
        self.order_colour(self.digest.run(run).order)
    }

    fn draws_stops(&self) -> bool {
        self.stops.iter().all(|stops| stops.len() <= MOST_STOPS)
    }

    /// Counts the stops, if they are too many to draw.
    pub fn stops_left_out(&self) -> Option<String> {
        let stops = self.stops.iter().map(Vec::len).sum();
        (!self.draws_stops()).then(|| format!("{} and the pauses over them are too many to draw", count(stops, "stop")))
    }

    /// Each machine's marks. Later ones are drawn over earlier ones.
    pub fn lanes(&self) -> impl Iterator<Item = (MachineId, Vec<Mark>)> {
        let draws_stops = self.draws_stops();
        self.digest.plant.machines.indices().map(move |machine| (machine, self.marks(machine, draws_stops)))
    }

    fn marks(&self, machine: MachineId, draws_stops: bool) -> Vec<Mark> {
        let Digest { plant, schedule, .. } = *self.digest;
        // Windows and due dates are flags. The rest shows only in the runs and their setups.
        let Rules {
            on: _,
            crew: _,
            available,
            calendar,
            window: _,
            due: _,
            after: _,
            initial: _,
            may_split: _,
            may_pause: _,
            min_volume: _,
        } = &plant.rules;
        let unavailable = Interval { start: self.span.start, end: available[machine].min(self.span.end) };
        let stops = self.stops[machine].iter().filter(|_| draws_stops).copied().chain([unavailable]);
        let mut marks = marks_of(MarkKind::Stop, union(stops.collect()));
        let mut on_top = self.campaigns(machine);
        for visit in schedule.visits(machine) {
            let (id, run) = (visit.run, self.digest.run(visit.run));
            if let Some(setup) = visit.setup {
                let whole = Interval { start: setup.start, end: setup.end };
                let stops =
                    if draws_stops { calendar[machine].stops_between(setup.start, setup.end) } else { Vec::new() };
                marks.extend(marks_of(MarkKind::Setup { setup, run: id }, between(whole, &stops)));
            }
            let whole = Interval { start: run.start, end: run.end };
            if run.is_pass_through() {
                on_top.push(Mark { kind: MarkKind::PassThrough(id), span: whole });
            } else {
                let pauses = if draws_stops { run.pauses(plant) } else { Vec::new() };
                marks.extend(marks_of(MarkKind::Work(id), between(whole, &pauses)));
                marks.extend(marks_of(MarkKind::Pause(id), pauses));
            }
            let overdue = self.digest.past_due(run.order, run.end).map(|late| run.start.max(run.end - late));
            on_top.extend(overdue.map(|start| Mark { kind: MarkKind::Overdue(id), span: Interval { start, ..whole } }));
        }
        marks.extend(on_top);
        marks
    }

    fn campaigns(&self, machine: MachineId) -> Vec<Mark> {
        let digest = self.digest;
        let product = |run: RunId| digest.plant.techs[digest.run(run).tech].product;
        let campaigns = digest.schedule.visits(machine).chunk_by(|a, b| product(a.run) == product(b.run));
        let marks = campaigns.filter(|_| digest.has_orders).map(|visits| {
            let (first, last) = (visits[0].run, visits[visits.len() - 1].run);
            let span = Interval { start: digest.run(first).start, end: digest.run(last).end };
            Mark { kind: MarkKind::Campaign(product(first)), span }
        });
        marks.collect()
    }

    /// All that there is to say of a mark, in lines.
    pub fn tip(&self, machine: MachineId, mark: Mark) -> String {
        let Digest { plant, ref times, .. } = *self.digest;
        let name = &plant.machines[machine].name;
        match mark.kind {
            MarkKind::Stop if mark.span.start < plant.rules.available[machine] => {
                format!("{name} is not available\n{}", times.span(mark.span))
            }
            MarkKind::Stop => format!("{name} is stopped\n{}", times.span(mark.span)),
            MarkKind::Setup { setup, run } => format!(
                "Setup {}\n{} on {name}, {}",
                self.digest.changeover(setup.from, self.digest.run(run).tech),
                times.span(Interval { start: setup.start, end: setup.end }),
                times.duration(setup.work)
            ),
            MarkKind::Campaign(product) => format!("{}\n{}", plant.products[product].name, times.span(mark.span)),
            MarkKind::Work(run) | MarkKind::Pause(run) | MarkKind::PassThrough(run) | MarkKind::Overdue(run) => {
                self.run_tip(run)
            }
        }
    }

    fn run_tip(&self, id: RunId) -> String {
        let (digest, run) = (self.digest, self.digest.run(id));
        let tech = digest.telling_tech(run.tech).map(|name| format!(" with {name}")).unwrap_or_default();
        let mut lines = vec![
            digest.order_label(run.order),
            digest.times.span(Interval { start: run.start, end: run.end }),
            format!("volume {} on {}{tech}", number(digest.report.volume(run)), digest.report.machine_list(run.tech)),
        ];
        lines.extend(digest.run_notes(id, None));
        lines.join("\n")
    }
}

/// From time 0, or from the first work after a long wait, to the makespan or a deadline not far beyond it.
fn span(digest: &Digest) -> Interval {
    let Digest { plant, schedule, .. } = digest;
    let first_visits = plant.machines.indices().filter_map(|machine| schedule.visits(machine).first());
    let firsts = first_visits.map(|visit| visit.setup.map_or(digest.run(visit.run).start, |setup| setup.start));
    let (first, makespan) = (firsts.fold(f64::INFINITY, f64::min), schedule.makespan());
    let start = if makespan / 3.0 < first && first < makespan { first } else { 0.0 };
    let deadlines = plant.rules.window.iter().map(|window| window.deadline);
    let end = deadlines.filter(|&time| time - start <= 1.5 * (makespan - start)).fold(makespan, f64::max);
    Interval { start, end: if end > start { end } else { start + 1.0 } }
}

fn marks_of(kind: MarkKind, spans: Vec<Interval>) -> Vec<Mark> {
    spans.into_iter().map(|span| Mark { kind, span }).collect()
}

/// The parts of `whole` between its stops.
fn between(whole: Interval, stops: &[Interval]) -> Vec<Interval> {
    let starts = [whole.start].into_iter().chain(stops.iter().map(|stop| stop.end));
    let ends = stops.iter().map(|stop| stop.start).chain([whole.end]);
    starts.zip(ends).map(|(start, end)| Interval { start, end }).filter(|part| part.start < part.end).collect()
}
