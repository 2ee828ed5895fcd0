//! Resources, and the setups that need them.

use std::collections::HashSet;

use super::Declarer;
use crate::input::statement::{ResourceLine, SetupSource, Statement, StatementKind};
use crate::input::text::diagnostic::Fault;
use crate::plant::{Name, Need};
use crate::wording::excerpt;

fn lines(statements: &[Statement]) -> impl Iterator<Item = &ResourceLine> {
    statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Resource(line) => Some(line),
        _ => None,
    })
}

impl Declarer<'_> {
    pub(super) fn resources(&mut self, statements: &[Statement]) {
        lines(statements).for_each(|line| _ = self.resource(line));
    }

    fn resource(&mut self, ResourceLine { name, units, is_kept }: &ResourceLine) -> Option<()> {
        let fault = |problem: &str| Fault::new(&name.span, format!("resource `{}` {problem}", excerpt(&name.text)));
        if self.scope.resources.get_exact(&name.text).is_some() {
            self.reporter.error(fault("is declared twice"));
            return None;
        } else if self.scope.machines.get_exact(&name.text).is_some() {
            self.reporter.error(fault("is a machine too").help("`shifts` and `down` could not tell them apart"));
        }
        let mut add = |units| self.builder.add_resource(Name::new(&name.text), units, *is_kept);
        // After a fault it is still declared, so that its uses raise no further errors.
        let resource = self.reporter.accept(add(*units), &name.span).or_else(|| add(1).ok())?;
        self.scope.resources.insert(&name.text, resource);
        Some(())
    }

    /// Statements on one machine add up. Of two on one resource, the later counts.
    pub(super) fn crews(&mut self, statements: &[Statement]) {
        for Statement { span, kind } in statements {
            let StatementKind::Setup { machines, source: SetupSource::Needs(needs) } = kind else { continue };
            let machines = self.scope.select_machines(machines, self.builder.plant(), self.reporter);
            let Some(needs) = self.scope.needs(needs, self.reporter) else { continue };
            let is_other = |earlier: &&Need| needs.iter().all(|need| need.resource != earlier.resource);
            let outcome = machines.into_iter().try_for_each(|machine| {
                let crew = self.builder.plant().rules.crew[machine].iter().filter(is_other).chain(&needs);
                self.builder.set_crew(machine, crew.copied().collect())
            });
            self.reporter.accept(outcome, span);
        }
    }

    /// A list of resources may cover more than this week's products need, so only typed ones are doubted.
    pub(super) fn doubt_idle_resources(&mut self, statements: &[Statement]) {
        let plant = self.builder.plant();
        let needs = plant.techs.iter().flat_map(|tech| &tech.needs).chain(plant.rules.crew.iter().flatten());
        let needed: HashSet<_> = needs.map(|need| need.resource).collect();
        for ResourceLine { name, .. } in lines(statements) {
            let is_idle = self.scope.resources.get(&name.text).is_some_and(|resource| !needed.contains(&resource));
            if is_idle && self.reporter.error_count() == 0 && !self.reporter.is_in_table(&name.span) {
                let (shown, spelt) = (excerpt(&name.text), excerpt(&crate::spelling::spelling(&name.text)));
                let fault = Fault::new(&name.span, format!("nothing needs `{shown}`, so it limits nothing"));
                self.reporter
                    .caution(fault.help(format!("add `needs {spelt}` to a `tech`, or `setup * needs {spelt}`")));
            }
        }
    }
}
