//! Statements to a plant: names are resolved and units converted, and each fault gets its place.

mod attributes;
mod blocks;
mod choices;
mod families;
mod grid;
mod homonyms;
mod machines;
mod orders;
mod past;
mod products;
mod resources;
mod scope;
mod settings;
mod setups;
mod stand_ins;
mod stock;
mod techs;
mod timebase;
mod watch;

pub use grid::{Pair, Pairs, Side};
pub use scope::Label;
use scope::Scope;
use settings::Defaults;
use stand_ins::StandIn;
use timebase::Timebase;

use crate::input::statement::{OpenTable, Statement, StatementKind};
use crate::input::text::reporter::Reporter;
use crate::plant::builder::{Limits, PlantBuilder, SetupBuilder};
use crate::plant::{MachineId, Plant};

/// Reads a sheet of changeovers for some machines, once the plant's names are known.
pub type SheetReader = fn(&OpenTable, &[MachineId], &Declared, &mut Reporter) -> Option<Pairs>;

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

/// The statements' tables are expanded already. `None` if the plant is too large to go on with.
pub fn plant(
    statements: &mut [Statement],
    default_name: &str,
    limits: Limits,
    watched_pair: Option<[&str; 3]>,
    read_sheet: SheetReader,
    reporter: &mut Reporter,
) -> Option<Plant> {
    homonyms::settle(statements, reporter);
    let statements = &*statements;
    let (settings, timebase, defaults) = settings::read(statements, default_name, reporter);
    let mut builder = PlantBuilder::new(settings);
    builder.limits = limits;
    let mut declarer = Declarer { builder, scope: Scope::default(), timebase, defaults, reporter };
    declarer.machines(statements);
    declarer.resources(statements);
    let products = declarer.products(statements)?;
    declarer.attributes(statements, &products);
    declarer.stand_ins(statements);
    families::declare(statements, declarer.builder.plant(), &mut declarer.scope, declarer.reporter);
    declarer.orders(statements, &products);
    declarer.machine_rules(statements);
    declarer.crews(statements);
    declarer.stock(statements, &products);
    declarer.doubt_idle_resources(statements);
    let Declarer { builder, scope, timebase, reporter, .. } = declarer;
    let last_tech = statements.iter().rfind(|statement| matches!(statement.kind, StatementKind::Tech(_)));
    let mut declared = Declared { builder: builder.with_setups(), scope, timebase };
    watched_pair.map(|pair| declared.watch(pair)).into_iter().for_each(|watch| declared.builder.set_watch(watch));
    declared.scope.stand_ins.iter().for_each(|stand_in| stand_in.lead_to_own_product(&mut declared.builder));
    setups::apply(statements, &mut declared, read_sheet, reporter);
    let plant = reporter.accept(declared.builder.finish(), &last_tech.map_or(0..0, |tech| tech.span.clone()))?;
    let past = past::read(statements, &plant, &declared.timebase, reporter);
    Some(plant.with_past(past, None))
}
