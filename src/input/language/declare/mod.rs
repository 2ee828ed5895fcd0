//! Statements to a plant without its setups.

mod choices;
mod families;
mod machines;
mod orders;
mod products;
mod settings;

use settings::Defaults;

use super::scope::{Reporter, Scope};
use super::syntax::{Statement, StatementKind};
use super::timebase::Timebase;
use crate::plant::builder::{PlantBuilder, SetupBuilder};

struct Declarer<'a, 'b> {
    builder: PlantBuilder,
    scope: Scope,
    timebase: Timebase,
    defaults: Defaults,
    reporter: &'a mut Reporter<'b>,
}

/// All that the `setup` statements need.
pub struct Declared {
    pub builder: SetupBuilder,
    pub scope: Scope,
    pub timebase: Timebase,
}

/// `None` if the plant is too large to go on with.
pub fn declare(statements: &[Statement], default_name: &str, reporter: &mut Reporter<'_>) -> Option<Declared> {
    let (settings, timebase, defaults) = settings::read(statements, default_name, reporter);
    let builder = PlantBuilder::new(settings);
    let mut declarer = Declarer { builder, scope: Scope::default(), timebase, defaults, reporter };
    declarer.machines(statements);
    let products = declarer.products(statements)?;
    families::declare(statements, declarer.builder.plant(), &mut declarer.scope, declarer.reporter);
    declarer.orders(statements, &products);
    declarer.machine_rules(statements);
    let Declarer { builder, scope, timebase, reporter, .. } = declarer;
    let last_tech = statements.iter().rfind(|statement| matches!(statement.kind, StatementKind::Tech(_)));
    let builder = reporter.accept(builder.with_setups(), &last_tech.map_or(0..0, |tech| tech.span.clone()))?;
    Some(Declared { builder, scope, timebase })
}
