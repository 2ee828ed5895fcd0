//! The rows of a chart, and the marks in each.

use std::collections::BTreeMap;

use super::{Timeline, between};
use crate::plant::{Interval, MachineId, ProductId, ResourceId, Rules, calendar::union};
use crate::report::digest::Digest;
use crate::schedule::{RunId, Setup, Visit};
use crate::wording::number;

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
    /// A stretch of work before now, by its position among what is done.
    Done(usize),
    /// A run that is under way or frozen.
    Frozen(RunId),
    /// Runs of one product that follow each other, where products have orders.
    Campaign(ProductId),
}

#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub kind: MarkKind,
    pub span: Interval,
}

/// A machine's row, or one for runs that hold no machine.
pub struct Lane {
    pub name: String,
    machine: Option<MachineId>,
    pub visits: Vec<Visit>,
    /// Later ones are drawn over earlier ones.
    pub marks: Vec<Mark>,
}

impl Timeline<'_> {
    pub fn lanes(&self) -> Vec<Lane> {
        let Digest { plant, schedule, .. } = self.digest;
        let machines = plant.machines.iter_enumerated();
        let machines = machines.map(|(id, machine)| (machine.name.to_string(), Some(id), schedule.visits(id).to_vec()));
        let others = self.rows_without_machine().into_iter().flat_map(|(resource, rows)| {
            let name =
                resource.map_or("no machine".into(), |resource| format!("with {}", plant.resources[resource].name));
            rows.into_iter().map(move |visits| (name.clone(), None, visits))
        });
        let lanes = machines.chain(others);
        lanes
            .map(|(name, machine, visits)| Lane { name, machine, marks: self.marks(machine, &visits), visits })
            .collect()
    }

    /// As few rows as hold them. Runs that need one resource alone stand under its name.
    fn rows_without_machine(&self) -> BTreeMap<Option<ResourceId>, Vec<Vec<Visit>>> {
        let (digest, mut groups) = (self.digest, BTreeMap::<_, Vec<Vec<Visit>>>::new());
        for (id, run) in digest.schedule.runs().iter_enumerated() {
            let tech = &digest.plant.techs[run.tech];
            if tech.machines.is_empty() {
                let rows =
                    groups.entry(if let [need] = tech.needs[..] { Some(need.resource) } else { None }).or_default();
                let visit = Visit { setup: None, run: id };
                match rows.iter_mut().find(|row| row.last().is_some_and(|last| digest.run(last.run).end <= run.start)) {
                    Some(row) => row.push(visit),
                    None => rows.push(vec![visit]),
                }
            }
        }
        groups
    }

    fn marks(&self, machine: Option<MachineId>, visits: &[Visit]) -> Vec<Mark> {
        let (plant, draws_stops) = (self.digest.plant, self.draws_stops);
        // Windows and due dates are flags. The rest shows only in the runs and their setups.
        let Rules {
            on: _,
            crew: _,
            available,
            calendar: _,
            window: _,
            due: _,
            after: _,
            initial: _,
            may_split: _,
            may_pause: _,
            min_volume: _,
        } = &plant.rules;
        let stops = machine.into_iter().flat_map(|machine| {
            let unavailable =
                Interval { start: self.span.start.max(plant.now()), end: available[machine].min(self.span.end) };
            self.stops[machine].iter().filter(|_| draws_stops).copied().chain([unavailable])
        });
        let mut marks = marks_of(MarkKind::Stop, union(stops.collect()));
        marks.extend(machine.into_iter().flat_map(|machine| self.done_on(machine)));
        let mut on_top = self.campaigns(visits);
        for visit in visits {
            let (id, run) = (visit.run, self.digest.run(visit.run));
            if let Some((setup, machine)) = visit.setup.zip(machine) {
                let whole = Interval { start: setup.start, end: setup.end };
                let stops = if draws_stops {
                    plant.setup_calendar_of(machine).stops_between(setup.start, setup.end)
                } else {
                    Vec::new()
                };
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
            on_top.extend(self.digest.report.state_of(run).map(|_| Mark { kind: MarkKind::Frozen(id), span: whole }));
            let overdue = self.digest.run_late_by(id).map(|late| run.start.max(run.end - late));
            on_top.extend(overdue.map(|start| Mark { kind: MarkKind::Overdue(id), span: Interval { start, ..whole } }));
        }
        marks.extend(on_top);
        marks
    }

    fn done_on(&self, machine: MachineId) -> impl Iterator<Item = Mark> {
        let plant = self.digest.plant;
        let placed =
            plant.past().into_iter().flat_map(|past| &past.done).enumerate().filter_map(move |(index, done)| {
                let tech = done.tech.filter(|&tech| plant.techs[tech].machines.contains(&machine))?;
                Some((index, plant.calendar_of(tech).stretches_between(done.start?.max(self.span.start), done.end?)))
            });
        placed.flat_map(|(index, stretches)| stretches.map(move |span| Mark { kind: MarkKind::Done(index), span }))
    }

    fn campaigns(&self, visits: &[Visit]) -> Vec<Mark> {
        let digest = self.digest;
        let product = |run: RunId| digest.plant.techs[digest.run(run).tech].product;
        let campaigns = visits.chunk_by(|a, b| product(a.run) == product(b.run));
        let marks = campaigns.filter(|_| digest.has_orders).map(|visits| {
            let (first, last) = (visits[0].run, visits[visits.len() - 1].run);
            let span = Interval { start: digest.run(first).start, end: digest.run(last).end };
            Mark { kind: MarkKind::Campaign(product(first)), span }
        });
        marks.collect()
    }

    /// All that there is to say of a mark, in lines.
    pub fn tip(&self, lane: &Lane, mark: Mark) -> String {
        let Digest { plant, ref times, .. } = *self.digest;
        let name = &lane.name;
        match mark.kind {
            MarkKind::Stop
                if lane.machine.is_some_and(|machine| {
                    (plant.now()..plant.rules.available[machine]).contains(&mark.span.start)
                }) =>
            {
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
            MarkKind::Done(index) => plant.past().map_or_else(String::new, |past| {
                let (done, span) = (past.done[index], times.span(mark.span));
                format!("{}\n{span}\ndone: volume {}", plant.operation_name(done.order, done.step), number(done.volume))
            }),
            MarkKind::Work(run)
            | MarkKind::Frozen(run)
            | MarkKind::Pause(run)
            | MarkKind::PassThrough(run)
            | MarkKind::Overdue(run) => self.run_tip(run),
        }
    }

    fn run_tip(&self, id: RunId) -> String {
        let (digest, run) = (self.digest, self.digest.run(id));
        let tech = digest.telling_tech(run.tech).map(|name| format!(" with {name}")).unwrap_or_default();
        let has_machines = !digest.plant.techs[run.tech].machines.is_empty();
        let machines = has_machines.then(|| format!(" on {}", digest.report.machine_list(run.tech)));
        let mut lines = vec![
            digest.label_with_note(run.order),
            digest.times.span(Interval { start: run.start, end: run.end }),
            format!("volume {}{}{tech}", number(digest.report.volume(run)), machines.unwrap_or_default()),
        ];
        lines.splice(1..1, digest.step_name(id).map(ToString::to_string));
        lines.extend(digest.run_notes(id, None));
        lines.join("\n")
    }
}

fn marks_of(kind: MarkKind, spans: Vec<Interval>) -> Vec<Mark> {
    spans.into_iter().map(|span| Mark { kind, span }).collect()
}
