//! Applying `setup` statements to a plant's machines. They are taken from the last to the first,
//! and a pair keeps the first setup that it gets: that shows which statements change nothing.

use std::collections::HashSet;

use super::grid::{Effect, Grid, Side};
use super::{Declared, Label, SheetReader};
use crate::input::statement::{Change, Matrix, Selection, SetupSource, Statement, StatementKind, Word, WrittenSetup};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::reporter::Reporter;
use crate::wording::excerpt;

/// The pairs that all statements together may expand to; about a second's work.
const MOST_EXPANDED_PAIRS: usize = 500_000_000;

pub fn apply(statements: &[Statement], declared: &mut Declared, read_sheet: SheetReader, reporter: &mut Reporter) {
    let mut allowance = MOST_EXPANDED_PAIRS;
    let mut idle = Vec::new();
    for Statement { span, kind } in statements.iter().rev() {
        let StatementKind::Setup { machines, source } = kind else { continue };
        if matches!(source, SetupSource::Needs(_)) {
            continue;
        }
        let machines = &declared.scope.select_machines(machines, declared.builder.plant(), reporter);
        declared.builder.source = Some(span.start);
        let effect = match source {
            SetupSource::Pairs(Change { from, to, both_ways, setup }) => {
                if let (Selection::Named(from), Selection::Named(to)) = (from, to)
                    && let ([from], [to]) = (&from[..], &to[..])
                {
                    declared.doubt_typed_diagonal(from, to, Some(*setup), reporter);
                }
                let [from, to] = [from, to].map(|selection| declared.side(selection, reporter));
                let changeover = declared.timebase.changeover(*setup, span, reporter);
                Grid::of_pairs(from, to, *both_ways, changeover).apply(&mut declared.builder, machines, &mut allowance)
            }
            SetupSource::Matrix(matrix) => {
                declared.grid(matrix, reporter).apply(&mut declared.builder, machines, &mut allowance)
            }
            SetupSource::Sheet(table) => match read_sheet(table, machines, declared, reporter) {
                Some(pairs) => pairs.apply(&mut declared.builder, machines, &mut allowance),
                None => continue,
            },
            SetupSource::By { attribute, change, .. } => {
                match declared.by_attribute(machines, attribute, change, span, reporter) {
                    // A table has rows for more than this week's products.
                    Some(effect) if !reporter.is_in_table(span) => Some(effect),
                    _ => continue,
                }
            }
            SetupSource::Adds => {
                machines.iter().for_each(|&machine| declared.builder.set_adds(machine));
                continue;
            }
            SetupSource::Needs(_) => continue,
            SetupSource::File(_) => unreachable!("a plant's tables are opened before it is built"),
        };
        let Some(effect) = effect else {
            let message = format!("the setup statements from here on expand to more than {MOST_EXPANDED_PAIRS} pairs");
            return reporter.error(Fault::new(span, message).help("use fewer wildcards, or one matrix"));
        };
        // Master data covers more than this week's products, and nobody wrote a statement without a place.
        let is_listed = matches!(source, SetupSource::By { .. }) && reporter.is_in_table(span);
        let is_implied = matches!(source, SetupSource::Pairs(_)) && span.is_empty();
        idle.extend(idle_warning(effect, span, source).filter(|_| !is_listed && !is_implied));
    }
    idle.into_iter().rev().for_each(|fault| reporter.warning(fault));
}

fn idle_warning(effect: Effect, span: &Span, source: &SetupSource) -> Option<Fault> {
    let (message, help) = match effect {
        Effect::NoPair if matches!(source, SetupSource::Sheet(table) if !table.line.is_setup_from) => {
            ("this table sets no changeover", "none of its rows is between two ordered products that share a machine")
        }
        Effect::NoPair if matches!(source, SetupSource::By { .. }) => {
            ("this statement sets no pair", "no two technologies on the machine have such values")
        }
        Effect::NoPair => {
            ("this statement sets no pair", "a setup is between two different technologies that both use the machine")
        }
        Effect::Overridden => (
            "later statements override all that this one sets",
            "the last statement on a pair counts, so put general ones first",
        ),
        Effect::Sets => return None,
    };
    Some(Fault::new(span, message).help(help))
}

impl Declared {
    /// A technology follows itself at no cost. That matters if a time was given, and two runs of it can meet.
    pub fn dropped_diagonal(&self, label: Label, setup: WrittenSetup, span: &Span, remedy: &str) -> Option<Fault> {
        let plant = self.builder.plant();
        let (name, product) = match label {
            Label::Product(product) => (&plant.products[product].name, &plant.products[product]),
            Label::Step(step) => {
                let product = &plant.products[plant.steps[step].product];
                (plant.steps[step].name.as_ref().unwrap_or(&product.name), product)
            }
            Label::Tech(tech) => (&plant.techs[tech].name, plant.product_of(tech)),
            Label::Family(_) | Label::Skipped(_) => return None,
        };
        let is_initial = plant.rules.initial.iter().flatten().any(|tech| product.techs.contains(tech));
        let can_meet = product.orders.len() + usize::from(is_initial) > 1;
        let takes_time = matches!(setup, WrittenSetup::Takes(time) if time.value > 0.0);
        // Between two technologies of a product, the time does count.
        (takes_time && can_meet && !self.has_several_on_a_machine(label)).then(|| {
            let message = format!("the changeover from `{}` to itself is not counted", excerpt(name.as_str()));
            let help = "a time that every run needs is a fixed time, which is `plus` on its technology";
            Fault::new(span, message).help(format!("{help}; if none is needed, {remedy}"))
        })
    }

    fn doubt_typed_diagonal(&self, from: &Word, to: &Word, setup: Option<WrittenSetup>, reporter: &mut Reporter) {
        let label = self.scope.labels.get(&from.text).filter(|&label| Some(label) == self.scope.labels.get(&to.text));
        let fault =
            label.zip(setup).and_then(|(label, setup)| self.dropped_diagonal(label, setup, &from.span, "leave it out"));
        fault.into_iter().for_each(|fault| reporter.caution(fault));
    }

    fn has_several_on_a_machine(&self, label: Label) -> bool {
        let (plant, mut held) = (self.builder.plant(), HashSet::new());
        !self.scope.techs(label, plant).iter().flat_map(|&tech| &plant.techs[tech].machines).all(|&id| held.insert(id))
    }

    /// `*` does not include `clean`.
    fn side(&self, selection: &Selection, reporter: &mut Reporter) -> Side {
        let plant = self.builder.plant();
        let Selection::Named(words) = selection else {
            return Side { techs: plant.techs.indices().collect(), has_clean: false };
        };
        let named = words.iter().filter(|word| !self.scope.means_clean(word));
        let labels: HashSet<_> = named.filter_map(|word| self.scope.label(word, reporter)).collect();
        let mut techs: Vec<_> = labels.into_iter().flat_map(|label| self.scope.techs(label, plant)).collect();
        techs.sort();
        techs.dedup();
        Side { techs, has_clean: words.iter().any(|word| self.scope.means_clean(word)) }
    }

    fn grid(&self, matrix: &Matrix, reporter: &mut Reporter) -> Grid {
        let columns = self.sides(matrix.columns.iter(), "columns", reporter);
        let rows = self.sides(matrix.rows.iter().map(|row| &row.label), "rows", reporter);
        let mut cells = Vec::with_capacity(rows.len());
        for row in &matrix.rows {
            for (column, setup) in
                matrix.columns.iter().zip(&row.cells).filter(|(column, _)| column.text == row.label.text)
            {
                self.doubt_typed_diagonal(&row.label, column, *setup, reporter);
            }
            let convert = |cell: &Option<_>| self.timebase.changeover((*cell)?, &row.label.span, reporter);
            cells.push(row.cells.iter().map(convert).collect());
        }
        Grid { rows, columns, cells }
    }

    fn sides<'a>(&self, words: impl Iterator<Item = &'a Word>, noun: &str, reporter: &mut Reporter) -> Vec<Side> {
        let mut seen = HashSet::new();
        let side = |word: &Word| {
            let has_clean = self.scope.means_clean(word);
            let label = if has_clean { None } else { Some(self.scope.label(word, reporter)?) };
            if !seen.insert(label) {
                reporter.error(Fault::new(&word.span, format!("`{}` has two {noun}", excerpt(&word.text))));
                return None;
            }
            let techs = label.map_or(Vec::new(), |label| self.scope.techs(label, self.builder.plant()));
            Some(Side { techs, has_clean })
        };
        words.map(side).map(Option::unwrap_or_default).collect()
    }
}
