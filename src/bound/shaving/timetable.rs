//! Timetabling (Le Pape 1994): a run cannot be where the sure parts of the others leave it too few units.

use super::edges::Task;
use crate::plant::Interval;

/// The tasks' new earliest starts. Each takes its `needs` of the resource's `units`.
pub fn earliest_starts(tasks: &[Task], needs: &[u32], units: u32) -> Vec<f64> {
    let sure_part = |&(window, length): &Task| Interval { start: window.end - length, end: window.start + length };
    let parts = tasks.iter().map(sure_part).zip(needs).filter(|(part, _)| part.start < part.end);
    let mut changes: Vec<(f64, i64)> =
        parts.flat_map(|(part, &need)| [(part.start, i64::from(need)), (part.end, -i64::from(need))]).collect();
    changes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let earliest_start = |(task, &need): (&Task, &u32)| {
        let (own, mut start, mut taken) = (sure_part(task), task.0.start, 0);
        for pair in changes.windows(2) {
            let ((from, change), (to, _)) = (pair[0], pair[1]);
            if from >= start + task.1 {
                break;
            }
            taken += change;
            let with_task = if own.start <= from && to <= own.end { taken } else { taken + i64::from(need) };
            if with_task > i64::from(units) && from < to {
                start = start.max(to);
            }
        }
        start
    };
    tasks.iter().zip(needs).map(earliest_start).collect()
}
