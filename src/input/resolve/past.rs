//! What is done, and which runs are fixed.

use std::collections::HashSet;

use super::timebase::Timebase;
use crate::input::statement::{DoneLine, Moment, PastLine, Placed, Statement, StatementKind, Word};
use crate::input::text::date::DayEdge;
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::Names;
use crate::input::text::reporter::Reporter;
use crate::plant::{Done, FixedRun, Name, OperationId, OrderId, Past, Plant, StepId};
use crate::wording::{excerpt, number};

struct Reader<'a> {
    plant: &'a Plant,
    timebase: &'a Timebase,
    reporter: &'a mut Reporter,
    orders: Names<OrderId>,
    stated: HashSet<OperationId>,
    past: Past,
}

pub fn read(statements: &[Statement], plant: &Plant, timebase: &Timebase, reporter: &mut Reporter) -> Past {
    let lines = statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Past(line) => Some((line, &statement.span)),
        _ => None,
    });
    if lines.clone().next().is_none() || reporter.error_count() > 0 {
        return Past::default();
    }
    let orders = index(plant.orders.iter_enumerated().map(|(id, order)| (&order.name, id)));
    let mut reader = Reader { plant, timebase, reporter, orders, stated: HashSet::new(), past: Past::default() };
    lines.for_each(|(line, span)| _ = reader.line(line, span));
    if reader.reporter.error_count() > 0 { Past::default() } else { reader.past }
}

fn index<'a, T: Copy>(named: impl Iterator<Item = (&'a Name, T)>) -> Names<T> {
    let mut names = Names::default();
    named.for_each(|(name, id)| _ = names.insert(name.as_str(), id));
    names
}

impl Reader<'_> {
    fn line(&mut self, line: &PastLine, span: &Span) -> Option<()> {
        let plant = self.plant;
        match line {
            PastLine::Now(now) => {
                let time = self.time(now, DayEdge::Beginning)?;
                self.require(time >= 0.0, &now.span, "`now` lies before the plant's start")?;
                self.require(self.past.now.is_none(), span, "`now` is given twice")?;
                self.past.now = Some(time);
            }
            PastLine::Done(line) => self.done(line, span)?,
            PastLine::Fixed { order, tech, start, end, is_under_way } => {
                let order = self.order(order)?;
                let techs = index(plant.techs_of(order).iter().map(|&id| (&plant.techs[id].name, id)));
                let tech = self.find(&techs, tech, "technology of this order")?;
                let (start, end) = (self.time(start, DayEdge::Beginning)?, self.time(end, DayEdge::Beginning)?);
                self.require(
                    0.0 <= start && start <= end,
                    span,
                    "a run must lie after the plant's start, and end after it begins",
                )?;
                self.past.fixed.push(FixedRun { order, tech, start, end, is_under_way: *is_under_way });
            }
            PastLine::FixedSetup { machine, start } => {
                let machines = index(plant.machines.iter_enumerated().map(|(id, machine)| (&machine.name, id)));
                let setup = (self.find(&machines, machine, "machine")?, self.time(start, DayEdge::Beginning)?);
                self.require(setup.1 >= 0.0, span, "this setup lies before the plant's start")?;
                self.past.setups.push(setup);
            }
            PastLine::Waive { order, step } => {
                let order = self.order(order)?;
                let step = self.step(order, step.as_ref())?;
                self.past.waived.push(plant.operation_at(order, step));
            }
        }
        Some(())
    }

    fn done(&mut self, DoneLine { order, step, volume, start, end, reported }: &DoneLine, span: &Span) -> Option<()> {
        let plant = self.plant;
        let order = self.order(order)?;
        let (step, whole) = (self.step(order, step.as_ref())?, plant.orders[order].volume);
        let name = plant.operation_name(order, step);
        if !self.stated.insert(plant.operation_at(order, step)) {
            let fault = Fault::new(span, format!("what is done of {name} is given twice"));
            self.reporter.error(fault.help("keep one, with all that has been made since the plant's start"));
            return None;
        }
        let volume = volume.unwrap_or(whole);
        if volume > 2.0 * whole && start.is_none() {
            let message = format!("{} of {name} are done, but only {} are ordered", number(volume), number(whole));
            self.reporter.caution(Fault::new(span, message).help("the order counts as finished; check the unit"));
        }
        let [start, end] = [start, end].map(|time| self.time(time.as_ref()?, DayEdge::Beginning));
        self.past.done.push(Done { start, end, reported: reported.or(Some(volume)), ..Done::of(order, step, volume) });
        Some(())
    }

    fn require(&mut self, holds: bool, span: &Span, message: &str) -> Option<()> {
        self.reporter.ok(if holds { Ok(()) } else { Err(Fault::new(span, message)) })
    }

    fn time(&mut self, moment: &Placed<Moment>, edge: DayEdge) -> Option<f64> {
        self.timebase.moment(moment, edge, self.reporter)
    }

    fn find<T: Copy>(&mut self, names: &Names<T>, word: &Word, noun: &str) -> Option<T> {
        let found = names.get(&word.text);
        if found.is_none() {
            self.reporter.unknown(word, noun, || names.advice(&word.text));
        }
        found
    }

    fn order(&mut self, word: &Word) -> Option<OrderId> {
        let found = self.orders.get(&word.text);
        match found {
            // An export of progress also lists the orders that are closed.
            None if self.reporter.is_in_table(&word.span) => {
                let fault = Fault::new(
                    &word.span,
                    format!("the plant has no order `{}`, so this row does nothing", excerpt(&word.text)),
                );
                self.reporter.caution(fault.maybe_help(self.orders.advice(&word.text)));
            }
            None => self.reporter.unknown(word, "order", || self.orders.advice(&word.text)),
            Some(_) => {}
        }
        found
    }

    fn step(&mut self, order: OrderId, word: Option<&Word>) -> Option<StepId> {
        let plant = self.plant;
        let Some(word) = word else { return Some(plant.last_step_of(order)) };
        let steps = index(plant.steps_of(order).iter().filter_map(|&id| Some((plant.steps[id].name.as_ref()?, id))));
        self.find(&steps, word, "step of this order")
    }
}
