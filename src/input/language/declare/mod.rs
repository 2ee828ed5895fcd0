//! Statements to a plant without its setups.

mod choices;
mod families;
mod machines;
mod orders;
mod products;
mod settings;
mod stand_ins;

use settings::Defaults;
pub use stand_ins::StandIn;

use super::scope::Scope;
use super::syntax::{Statement, StatementKind};
use super::timebase::Timebase;
use crate::input::text::reporter::Reporter;
use crate::plant::builder::{PlantBuilder, SetupBuilder};

struct Declarer<'a> {
    builder: PlantBuilder,
    scope: Scope,
    timebase: Timebase,
    defaults: Defaults,
    reporter: &'a mut Reporter,
}

/// All that the `setup` statements need.
pub struct Declared {
    pub builder: SetupBuilder,
    pub scope: Scope,
    pub timebase: Timebase,
}

/// `None` if the plant is too large to go on with.
pub fn declare(statements: &[Statement], default_name: &str, reporter: &mut Reporter) -> Option<Declared> {
    let (settings, timebase, defaults) = settings::read(statements, default_name, reporter);
    let builder = PlantBuilder::new(settings);
    let mut declarer = Declarer { builder, scope: Scope::default(), timebase, defaults, reporter };
    declarer.machines(statements);
    let products = declarer.products(statements)?;
    declarer.stand_ins(statements);
    families::declare(statements, declarer.builder.plant(), &mut declarer.scope, declarer.reporter);
    declarer.orders(statements, &products);
    declarer.machine_rules(statements);
    let Declarer { builder, scope, timebase, reporter, .. } = declarer;
    let last_tech = statements.iter().rfind(|statement| matches!(statement.kind, StatementKind::Tech(_)));
    let mut builder = reporter.accept(builder.with_setups(), &last_tech.map_or(0..0, |tech| tech.span.clone()))?;
    scope.stand_ins.iter().for_each(|stand_in| stand_in.lead_to_own_product(&mut builder));
    Some(Declared { builder, scope, timebase })
}
