//! Applying `setup` statements, in order, to a plant's machines.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::Path;

use super::csv_matrix;
use super::scope::{Reporter, Scope};
use super::syntax::{Matrix, Selection, SetupSource, Statement, StatementKind, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::{InputOptions, TextFile};
use crate::plant::{Changeover, Machine, MachineId, Plant, TechId};
use crate::wording::excerpt;

/// The pairs that all statements together may expand to; about a second's work.
const MOST_EXPANDED_PAIRS: usize = 500_000_000;

/// Sets of technologies, and the changeover from each row's set to each column's.
struct Grid {
    rows: Vec<Vec<TechId>>,
    columns: Vec<Vec<TechId>>,
    cells: Vec<Vec<Option<Changeover>>>,
}

pub fn apply(
    statements: &[Statement],
    plant: &mut Plant,
    scope: &Scope,
    folder: Option<(&Path, &InputOptions)>,
    reporter: &mut Reporter<'_>,
) {
    let mut expanded = 0;
    for Statement { span, kind } in statements {
        let StatementKind::Setup { machines, source } = kind else { continue };
        let machines = scope.select_machines(machines, plant, reporter);
        let grid = match source {
            SetupSource::Pairs { from, to, both_ways, changeover } => {
                let [from, to] = [from, to].map(|selection| select_techs(selection, plant, scope, reporter));
                Grid::of_pairs(from, to, *both_ways, *changeover)
            }
            SetupSource::Matrix(matrix) => Grid::of_matrix(matrix, plant, scope, reporter),
            SetupSource::File(word) => match read_grid(word, plant, scope, folder, reporter) {
                Some(grid) => grid,
                None => continue,
            },
        };
        let Some(sets_any) = grid.apply(plant, &machines, &mut expanded) else {
            let message = format!("the setup statements so far expand to more than {MOST_EXPANDED_PAIRS} pairs");
            return reporter.error(Fault::new(span, message).help("use fewer wildcards, or one matrix"));
        };
        if !sets_any {
            let help = "a setup is between two different technologies that both use the machine";
            reporter.diagnostics.warning(reporter.file, Fault::new(span, "this statement sets no pair").help(help));
        }
    }
}

fn select_techs(selection: &Selection, plant: &Plant, scope: &Scope, reporter: &mut Reporter<'_>) -> Vec<TechId> {
    let Selection::Named(words) = selection else { return plant.techs.indices().collect() };
    let labels: HashSet<_> = words.iter().filter_map(|word| scope.label(word, reporter)).collect();
    let mut techs: Vec<TechId> = labels.into_iter().flat_map(|label| scope.techs(label, plant)).collect();
    techs.sort();
    techs.dedup();
    techs
}

fn read_grid(
    word: &Word,
    plant: &mut Plant,
    scope: &Scope,
    folder: Option<(&Path, &InputOptions)>,
    reporter: &mut Reporter<'_>,
) -> Option<Grid> {
    let Some((folder, options)) = folder else {
        reporter.error(Fault::new(&word.span, "a plant that is not in a file cannot name other files"));
        return None;
    };
    let mut path = folder.join(&word.text);
    if !path.exists() {
        // The plant may have been written on Windows.
        path = folder.join(word.text.replace('\\', "/"));
    }
    if path == Path::new("-") {
        path = Path::new(".").join(path);
    }
    let file = TextFile::read(&path, options)
        .map_err(|error| reporter.error(Fault::new(&word.span, error.to_string())))
        .ok()?;
    plant.origin.files.push(path);
    reporter.diagnostics.note_encoding(&file);
    let reporter = &mut Reporter { file: &file, diagnostics: reporter.diagnostics };
    let matrix = csv_matrix::parse(plant, scope, reporter)?;
    Some(Grid::of_matrix(&matrix, plant, scope, reporter))
}

impl Grid {
    fn of_pairs(from: Vec<TechId>, to: Vec<TechId>, both_ways: bool, changeover: Changeover) -> Self {
        let cell = Some(changeover);
        if both_ways {
            let cells = vec![vec![cell, None], vec![None, cell]];
            Self { rows: vec![from.clone(), to.clone()], columns: vec![to, from], cells }
        } else {
            Self { rows: vec![from], columns: vec![to], cells: vec![vec![cell]] }
        }
    }

    fn of_matrix(matrix: &Matrix, plant: &Plant, scope: &Scope, reporter: &mut Reporter<'_>) -> Self {
        let mut expand = |words: Vec<&Word>, noun: &str| -> Vec<Vec<TechId>> {
            let mut seen = HashSet::new();
            let expand_one = |word: &Word| match scope.label(word, reporter) {
                Some(label) if seen.insert(label) => scope.techs(label, plant),
                Some(_) => {
                    reporter.error(Fault::new(&word.span, format!("`{}` has two {noun}", excerpt(&word.text))));
                    Vec::new()
                }
                None => Vec::new(),
            };
            words.into_iter().map(expand_one).collect()
        };
        Self {
            columns: expand(matrix.columns.iter().collect(), "columns"),
            rows: expand(matrix.rows.iter().map(|row| &row.label).collect(), "rows"),
            cells: matrix.rows.iter().map(|row| row.cells.clone()).collect(),
        }
    }

    /// Whether any pair was set, or `None` once `expanded` passes its limit.
    fn apply(&self, plant: &mut Plant, machines: &[MachineId], expanded: &mut usize) -> Option<bool> {
        let mut sets_any = false;
        for &machine in machines {
            let machine = &mut plant.machines[machine];
            let (rows, columns) = (widest_first(&self.rows, machine), widest_first(&self.columns, machine));
            let size = |sets: &[(usize, Vec<usize>)]| sets.iter().map(|(_, slots)| slots.len()).sum::<usize>();
            *expanded += size(&rows) * size(&columns) + self.rows.len() + self.columns.len();
            if *expanded > MOST_EXPANDED_PAIRS {
                return None;
            }
            for (row, from_slots) in &rows {
                for (column, to_slots) in &columns {
                    let Some(changeover) = self.cells[*row][*column] else { continue };
                    for &from in from_slots {
                        to_slots.iter().for_each(|&to| sets_any |= machine.set(from, to, changeover));
                    }
                }
            }
        }
        Some(sets_any)
    }
}

/// Each set's position and its slots on `machine`. Narrow labels come last and so override wide
/// ones, whatever order a spreadsheet was sorted in.
fn widest_first(sets: &[Vec<TechId>], machine: &Machine) -> Vec<(usize, Vec<usize>)> {
    let slots = |techs: &Vec<TechId>| -> Vec<usize> {
        if techs.len() <= machine.techs.len() {
            techs.iter().filter_map(|&tech| machine.slot(tech)).collect()
        } else {
            (0..machine.techs.len()).filter(|&slot| techs.binary_search(&machine.techs[slot]).is_ok()).collect()
        }
    };
    let mut here: Vec<_> = sets.iter().map(slots).enumerate().filter(|(_, slots)| !slots.is_empty()).collect();
    here.sort_by_key(|&(position, _)| Reverse(sets[position].len()));
    here
}
