//! Machines, their states at the start and their working time.

use std::collections::HashSet;
use std::mem::discriminant;

use super::Declarer;
use crate::input::statement::{Days, Moment, Placed, Selection, Statement, StatementKind, Word};
use crate::input::text::date::DayEdge;
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::week;
use crate::plant::builder::Asset;
use crate::plant::{Interval, MachineId, Name, TechId};
use crate::wording::excerpt;

impl Declarer<'_> {
    pub(super) fn machines(&mut self, statements: &[Statement]) {
        for statement in statements {
            if let StatementKind::Machines(names) = &statement.kind {
                names.iter().for_each(|name| self.machine(name));
            }
        }
    }

    fn machine(&mut self, name: &Word) {
        if self.scope.machines.insert(&name.text, self.builder.plant().machines.next_idx()).is_some() {
            let message = format!("machine `{}` is declared twice", excerpt(&name.text));
            return self.reporter.error(Fault::new(&name.span, message));
        }
        self.builder.add_machine(Name::new(&name.text));
    }

    pub(super) fn machine_rules(&mut self, statements: &[Statement]) {
        let mut seen = HashSet::new();
        for Statement { span, kind } in statements {
            let Some(selection) = kind.machines_ruled() else { continue };
            if !matches!(kind, StatementKind::Initial { .. } | StatementKind::Available { .. }) {
                let assets = self.scope.select_assets(selection, self.builder.plant(), self.reporter);
                self.working_time(&assets, kind, span);
                continue;
            }
            let machines = self.scope.select_machines(selection, self.builder.plant(), self.reporter);
            let is_repeat = |&&machine: &&MachineId| !seen.insert((machine, discriminant(kind)));
            if let Some(&again) = machines.iter().find(is_repeat) {
                let message = format!("this rule is given twice for {}", self.builder.plant().machines[again].name);
                self.reporter.error(Fault::new(span, message).help("keep one of the two"));
                continue;
            }
            match kind {
                StatementKind::Initial { label, .. } => {
                    self.initial(&machines, label, matches!(selection, Selection::All));
                }
                StatementKind::Available { time, .. } => _ = self.available(&machines, time),
                _ => {}
            }
        }
    }

    fn working_time(&mut self, assets: &[Asset], kind: &StatementKind, span: &Span) {
        match kind {
            StatementKind::Down { from, to, .. } => _ = self.down(assets, from, to, span),
            _ if self.timebase.has_start && self.timebase.epoch.is_none() => {}
            StatementKind::Shifts { minutes, .. } => {
                self.reporter.accept_once(self.builder.add_shifts(assets, minutes), span);
            }
            StatementKind::DatedShifts { days, hours, .. } => _ = self.dated_shifts(assets, days, hours),
            _ => {}
        }
    }

    fn dated_shifts(&mut self, assets: &[Asset], days: &Placed<Vec<Days>>, hours: &[(u32, u32)]) -> Option<()> {
        let hours: Vec<_> = hours.iter().flat_map(|&(from, to)| week::shifts(&[0], from, to)).collect();
        for Days { first, last } in &days.value {
            let first = self.timebase.day(*first, &days.span, self.reporter)?;
            let last = self.timebase.day(*last, &days.span, self.reporter)?;
            self.reporter.accept_once(self.builder.add_dated_shifts(assets, first..=last, &hours), &days.span)?;
        }
        Some(())
    }

    fn available(&mut self, machines: &[MachineId], moment: &Placed<Moment>) -> Option<()> {
        let time = self.timebase.moment(moment, DayEdge::Beginning, self.reporter)?.max(0.0);
        let outcome = machines.iter().try_for_each(|&machine| self.builder.set_available(machine, time));
        self.reporter.accept(outcome, &moment.span)
    }

    fn down(&mut self, assets: &[Asset], from: &Placed<Moment>, to: &Placed<Moment>, span: &Span) -> Option<()> {
        let start = self.timebase.moment(from, DayEdge::Beginning, self.reporter);
        let end = self.timebase.moment(to, DayEdge::End, self.reporter);
        self.reporter.accept(self.builder.add_downtime(assets, Interval { start: start?, end: end? }), span)
    }

    fn initial(&mut self, machines: &[MachineId], word: &Word, only_where_used: bool) {
        if self.scope.means_clean(word) {
            return;
        }
        let Some(label) = self.scope.label(word, self.reporter) else { return };
        let techs = self.scope.techs(label, self.builder.plant());
        for &machine in machines {
            let plant = self.builder.plant();
            let is_here = |tech: &TechId| plant.techs[*tech].machines.contains(&machine);
            let here: Vec<TechId> = match self.scope.stand_in_on(machine) {
                Some(stand_in) => vec![stand_in],
                None => techs.iter().copied().filter(is_here).collect(),
            };
            let problem = match here[..] {
                [tech] => {
                    self.reporter.accept(self.builder.set_initial(machine, tech), &word.span);
                    continue;
                }
                [] if only_where_used => continue,
                [] => "does not use",
                _ => "has several technologies on",
            };
            let message = format!("`{}` {problem} {}", excerpt(&word.text), plant.machines[machine].name);
            self.reporter
                .error(Fault::new(&word.span, message).help("name the one technology that the machine is set for"));
        }
    }
}
