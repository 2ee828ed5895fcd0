//! Technologies that a table calls alike.

use std::collections::HashSet;

use crate::input::statement::{MachineTerm, Statement, StatementKind, TechLine, Word};

/// A name such as `fast` may serve many rows. It then becomes `Cola.fast`, or even `Cola.fast.L1`.
pub fn tell_apart(statements: &mut [Statement]) {
    let mut lines: Vec<&mut TechLine> = statements
        .iter_mut()
        .filter_map(|statement| if let StatementKind::Tech(line) = &mut statement.kind { Some(line) } else { None })
        .collect();
    let with_product = |line: &TechLine, name: &str| {
        line.product.iter().chain(&line.step).map(|word| &*word.text).chain([name]).collect::<Vec<_>>().join(".")
    };
    let with_machines = |line: &TechLine, name: &str| {
        MachineTerm::names(&line.machines)
            .iter()
            .fold(name.to_owned(), |name, machine| format!("{name}.{}", machine.text))
    };
    for longer in [&with_product as &dyn Fn(&TechLine, &str) -> String, &with_machines] {
        let mut seen = HashSet::new();
        let names = lines.iter().filter_map(|line| line.name.as_ref()).map(|name| name.text.clone());
        let repeated: HashSet<String> = names.filter(|name| !seen.insert(name.clone())).collect();
        for line in &mut lines {
            if let Some(name) = line.name.clone().filter(|name| repeated.contains(&name.text)) {
                line.name = Some(Word { text: longer(line, &name.text), ..name });
            }
        }
    }
}
