//! Edge finding (Carlier and Pinson 1989): runs on one machine that must come before or after others.

use crate::plant::Interval;

/// A run's window and its length.
pub type Task = (Interval, f64);

/// The tasks' new earliest starts, or `None` if they cannot all fit.
pub fn earliest_starts(tasks: &[Task], gap: impl Fn(usize, usize) -> f64) -> Option<Vec<f64>> {
    let mut by_start: Vec<(usize, Task)> = tasks.iter().copied().enumerate().collect();
    by_start.sort_unstable_by(|a, b| a.1.0.start.total_cmp(&b.1.0.start));
    let mut starts: Vec<f64> = tasks.iter().map(|(window, _)| window.start).collect();
    let mut finishes = vec![0.0; tasks.len()];
    for (first, &(window, length)) in tasks.iter().enumerate() {
        after_all_due_by(window.end, &by_start, &mut finishes, &mut starts)?;
        for (second, &(other, other_length)) in tasks.iter().enumerate() {
            if second != first && other.start + other_length + gap(second, first) + length > window.end {
                starts[second] = starts[second].max(window.start + length + gap(first, second));
            }
        }
    }
    Some(starts)
}

/// A task that cannot fit in with some of those that must end by `deadline` comes after all of those.
fn after_all_due_by(deadline: f64, by_start: &[(usize, Task)], finishes: &mut [f64], starts: &mut [f64]) -> Option<()> {
    let (mut work, mut finish) = (0.0, f64::NEG_INFINITY);
    for (&(_, (window, length)), finish_from_here) in by_start.iter().zip(finishes.iter_mut()).rev() {
        if window.end <= deadline {
            work += length;
            finish = finish.max(window.start + work);
        }
        *finish_from_here = finish;
    }
    let mut finish_from_before = f64::NEG_INFINITY;
    for (&(task, (window, length)), &finish_from_here) in by_start.iter().zip(finishes.iter()) {
        if window.end <= deadline {
            finish_from_before = finish_from_before.max(window.start + work);
            work -= length;
        } else if finish_from_before + length > deadline {
            starts[task] = starts[task].max(finish);
        } else if window.start + work + length > deadline {
            starts[task] = starts[task].max(finish_from_here);
        }
    }
    (finish <= deadline).then_some(())
}
