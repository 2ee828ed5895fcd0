//! A shop's sequences, with the longest path to and from each task.

use index_vec::{IndexVec, index_vec};

use super::{NO_TASK, Placement, Shop, TaskId, TaskList, Ticks};
use crate::plant::MachineId;

/// All that timing a task reads, side by side.
#[derive(Clone, Copy)]
pub struct Vertex {
    /// Its neighbours in the routing, and on the machine.
    pub before: TaskId,
    pub after: TaskId,
    pub previous: TaskId,
    pub next: TaskId,
    pub work: Ticks,
    release: Ticks,
    wait_before: Ticks,
    wait_after: Ticks,
}

pub struct Sequences {
    pub vertices: IndexVec<TaskId, Vertex>,
    pub placements: IndexVec<TaskId, Placement>,
    pub on: IndexVec<MachineId, Vec<TaskId>>,
    pub positions: IndexVec<TaskId, usize>,
    /// The earliest end, and the least time from the start to the makespan.
    pub ends: IndexVec<TaskId, Ticks>,
    pub tails: IndexVec<TaskId, Ticks>,
    pub makespan: Ticks,
    pub steps: u64,
    /// A topological order, and each task's place in it.
    sorted: Vec<TaskId>,
    ranks: IndexVec<TaskId, usize>,
    /// Room to work in.
    is_deferred: IndexVec<TaskId, bool>,
    deferred: Vec<TaskId>,
}

impl Sequences {
    pub fn new(shop: &Shop<'_>, list: &TaskList) -> Self {
        let count = shop.tasks.len();
        let vertices = shop.tasks.iter().map(|task| Vertex {
            before: task.before,
            after: task.after,
            previous: NO_TASK,
            next: NO_TASK,
            work: 0,
            release: task.release,
            wait_before: task.wait,
            wait_after: shop.tasks[task.after].wait,
        });
        let mut sequences = Self {
            vertices: vertices.collect(),
            placements: index_vec![list[0].1; count],
            on: index_vec![Vec::new(); shop.machines()],
            positions: index_vec![0; count],
            ends: index_vec![0; count],
            tails: index_vec![0; count],
            makespan: 0,
            steps: 10 * count as u64,
            sorted: list.iter().map(|&(task, _)| task).collect(),
            ranks: index_vec![0; count],
            is_deferred: index_vec![false; count],
            deferred: Vec::new(),
        };
        for (rank, &(task, placement)) in list.iter().enumerate() {
            sequences.ranks[task] = rank;
            sequences.link(task, placement, sequences.on[placement.machine].len());
        }
        sequences.retime(0, list.len() - 1);
        sequences
    }

    pub fn list(&self) -> TaskList {
        self.sorted.iter().map(|&task| (task, self.placements[task])).collect()
    }

    /// When its routing lets the task start.
    #[inline(always)]
    pub fn ready(&self, task: TaskId) -> Ticks {
        let vertex = &self.vertices[task];
        vertex.release.max(self.ends[vertex.before] + vertex.wait_before)
    }

    /// The least time from its end to the makespan, by way of its routing.
    #[inline(always)]
    pub fn rest(&self, task: TaskId) -> Ticks {
        let vertex = &self.vertices[task];
        self.tails[vertex.after] + vertex.wait_after
    }

    #[inline(always)]
    pub fn start(&self, task: TaskId) -> Ticks {
        self.ends[task] - self.vertices[task].work
    }

    /// `position` counts without the task, and must close no cycle.
    pub fn shift(&mut self, task: TaskId, placement: Placement, position: usize) {
        let Vertex { previous: old_previous, next: old_next, .. } = self.vertices[task];
        self.unlink(task);
        self.link(task, placement, position);
        let (Vertex { previous, next, .. }, rank) = (self.vertices[task], self.ranks[task]);
        let (mut first, mut last) = (rank, rank);
        if previous != NO_TASK && self.ranks[previous] > rank {
            last = self.ranks[previous];
        } else if next != NO_TASK && self.ranks[next] < rank {
            first = self.ranks[next];
        }
        self.defer_first(first, last);
        let first = if old_next == NO_TASK { first } else { first.min(self.ranks[old_next]) };
        self.retime(first, last.max(self.ranks[old_previous]));
    }

    fn unlink(&mut self, task: TaskId) {
        let (Vertex { previous, next, .. }, position) = (self.vertices[task], self.positions[task]);
        (self.vertices[previous].next, self.vertices[next].previous) = (next, previous);
        let sequence = &mut self.on[self.placements[task].machine];
        sequence.remove(position);
        sequence[position..].iter().for_each(|&later| self.positions[later] -= 1);
    }

    fn link(&mut self, task: TaskId, placement: Placement, position: usize) {
        let sequence = &mut self.on[placement.machine];
        let (previous, next) = (at(sequence, position.wrapping_sub(1)), at(sequence, position));
        sequence[position..].iter().for_each(|&later| self.positions[later] += 1);
        sequence.insert(position, task);
        (self.positions[task], self.placements[task]) = (position, placement);
        (self.vertices[previous].next, self.vertices[next].previous) = (task, task);
        self.vertices[task] = Vertex { previous, next, work: placement.work, ..self.vertices[task] };
    }

    /// Moves the task of rank `first`, and all that waits for it, behind that of rank `last`.
    fn defer_first(&mut self, first: usize, last: usize) {
        let mut free = first;
        for rank in first..=last {
            let task = self.sorted[rank];
            let Vertex { before, previous, .. } = self.vertices[task];
            if rank == first || self.is_deferred[before] || self.is_deferred[previous] {
                self.is_deferred[task] = true;
                self.deferred.push(task);
            } else {
                (self.sorted[free], self.ranks[task]) = (task, free);
                free += 1;
            }
        }
        for (task, rank) in self.deferred.drain(..).zip(free..) {
            (self.sorted[rank], self.ranks[task], self.is_deferred[task]) = (task, rank, false);
        }
    }

    /// The ends from rank `first` on, and the tails up to rank `last`.
    fn retime(&mut self, first: usize, last: usize) {
        let (vertices, ends, tails) = (&self.vertices[..], &mut self.ends[..], &mut self.tails[..]);
        for &task in &self.sorted[first..] {
            let vertex = &vertices[task];
            ends[task] =
                vertex.release.max(ends[vertex.before] + vertex.wait_before).max(ends[vertex.previous]) + vertex.work;
        }
        for &task in self.sorted[..=last].iter().rev() {
            let vertex = &vertices[task];
            tails[task] = (tails[vertex.after] + vertex.wait_after).max(tails[vertex.next]) + vertex.work;
        }
        self.makespan = self.on.iter().filter_map(|sequence| Some(ends[*sequence.last()?])).max().unwrap_or(0);
        self.steps += (self.sorted.len() + last - first) as u64 / 2;
    }
}

/// No task, beyond either end.
#[inline(always)]
pub fn at(sequence: &[TaskId], position: usize) -> TaskId {
    sequence.get(position).copied().unwrap_or(NO_TASK)
}
