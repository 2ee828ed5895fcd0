//! Times between members, given block by block. Rows or columns that no block tells apart share their cells
//! (partition refinement). A member is nothing to itself: the diagonal is never given.

use super::Changeover;

const NOT_GIVEN: f64 = f64::NAN;

#[derive(Debug, Clone)]
pub struct ClassTable {
    rows: Classes,
    columns: Classes,
    cells: Vec<Vec<f64>>,
}

/// What giving a block comes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    NoPair,
    Overridden,
    Sets,
}

/// The changeover from each of some slots to each of some others.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    pub from: Vec<usize>,
    pub to: Vec<usize>,
    pub changeover: Changeover,
}

#[derive(Debug, Clone)]
struct Classes {
    of_member: Vec<u32>,
    sizes: Vec<usize>,
    /// Of each class's members, which names the member of a class of one.
    sums: Vec<usize>,
}

impl Classes {
    fn one(size: usize) -> Self {
        let sizes = Vec::from_iter((size > 0).then_some(size));
        Self { of_member: vec![0; size], sums: vec![(0..size).sum(); sizes.len()], sizes }
    }

    fn of(&self, member: usize) -> usize {
        self.of_member[member] as usize
    }

    fn only_member(&self, class: usize) -> Option<usize> {
        (self.sizes[class] == 1).then(|| self.sums[class])
    }

    /// Splits classes until `members` are whole classes, and returns those. `copy` is told the parent of each new one.
    fn isolate(&mut self, members: &[usize], mut copy: impl FnMut(usize)) -> Vec<usize> {
        let mut members: Vec<(usize, usize)> = members.iter().map(|&member| (self.of(member), member)).collect();
        members.sort_unstable();
        members.dedup();
        let isolate = |alike: &[(usize, usize)]| {
            let (parent, new) = (alike[0].0, self.sizes.len());
            if alike.len() == self.sizes[parent] {
                return parent;
            }
            alike.iter().for_each(|&(_, member)| self.of_member[member] = new as u32);
            self.sizes.push(alike.len());
            self.sums.push(alike.iter().map(|&(_, member)| member).sum());
            self.sizes[parent] -= self.sizes[new];
            self.sums[parent] -= self.sums[new];
            copy(parent);
            new
        };
        members.chunk_by(|a, b| a.0 == b.0).map(isolate).collect()
    }

    /// Each class with its members, by its first member.
    fn listed(&self) -> Vec<(usize, Vec<usize>)> {
        let mut classes: Vec<_> = (0..self.sizes.len()).map(|class| (class, Vec::new())).collect();
        (0..self.of_member.len()).for_each(|member| classes[self.of(member)].1.push(member));
        classes.sort_by_key(|(_, members)| members[0]);
        classes
    }
}

impl ClassTable {
    pub fn new(rows: usize, columns: usize) -> Self {
        let (rows, columns) = (Classes::one(rows), Classes::one(columns));
        Self { cells: vec![vec![NOT_GIVEN; columns.sizes.len()]; rows.sizes.len()], rows, columns }
    }

    /// The numbers of classes of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.rows.sizes.len(), self.columns.sizes.len())
    }

    pub fn classes_of(&self, member: usize) -> (usize, usize) {
        (self.rows.of(member), self.columns.of(member))
    }

    /// Sets the pairs that are not set yet.
    pub fn give(&mut self, from: &[usize], to: &[usize], time: f64) -> Effect {
        if from.is_empty() || to.is_empty() {
            return Effect::NoPair;
        } else if let (&[from], &[to]) = (from, to)
            && let (row, column) = (self.rows.of(from), self.columns.of(to))
            && self.rows.sizes[row] == 1
            && self.columns.sizes[column] == 1
        {
            // A matrix comes pair by pair, so this must not allocate.
            return self.fill(row, column, time);
        }
        let cells = &mut self.cells;
        let columns = self.columns.isolate(to, |parent| cells.iter_mut().for_each(|row| row.push(row[parent])));
        let rows = self.rows.isolate(from, |parent| cells.push(cells[parent].clone()));
        let pairs = rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column)));
        pairs.map(|(row, column)| self.fill(row, column, time)).fold(Effect::NoPair, Effect::max)
    }

    fn fill(&mut self, row: usize, column: usize, time: f64) -> Effect {
        if !self.holds_a_pair(row, column) {
            Effect::NoPair
        } else if self.cells[row][column].is_nan() {
            self.cells[row][column] = time;
            Effect::Sets
        } else {
            Effect::Overridden
        }
    }

    fn holds_a_pair(&self, row: usize, column: usize) -> bool {
        self.rows.only_member(row).is_none_or(|member| self.columns.only_member(column) != Some(member))
    }

    pub fn get(&self, from: usize, to: usize) -> Option<f64> {
        self.between_classes(from, to).filter(|_| from != to)
    }

    /// From the class of one member to that of another, or of the same.
    pub fn between_classes(&self, from: usize, to: usize) -> Option<f64> {
        Some(self.cells[self.rows.of(from)][self.columns.of(to)]).filter(|time| !time.is_nan())
    }

    /// Zero where nothing is given. What stands on the diagonal means nothing.
    pub fn row(&self, from: usize) -> Vec<f64> {
        let times: Vec<f64> = self.cells[self.rows.of(from)].iter().map(|time| time.max(0.0)).collect();
        self.columns.of_member.iter().map(|&class| times[class as usize]).collect()
    }

    /// The time of each cell that holds a pair, or `None` where it is not given.
    pub fn cells(&self) -> impl Iterator<Item = Option<f64>> {
        self.cells.iter().enumerate().flat_map(move |(row, times)| {
            let held = times.iter().enumerate().filter(move |&(column, _)| self.holds_a_pair(row, column));
            held.map(|(_, &time)| (!time.is_nan()).then_some(time))
        })
    }

    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.cells().flatten()
    }

    /// All that is given, in blocks that share no pair: one for each class of rows and each of its times.
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        let columns = self.columns.listed();
        self.rows.listed().into_iter().flat_map(move |(row, from)| {
            let mut given: Vec<_> = (columns.iter())
                .filter(|&&(column, _)| self.holds_a_pair(row, column) && !self.cells[row][column].is_nan())
                .map(|(column, members)| (self.cells[row][*column], members))
                .collect();
            given.sort_by(|a, b| a.0.total_cmp(&b.0));
            let block = |alike: &[(f64, &Vec<usize>)]| {
                let mut to: Vec<usize> = alike.iter().flat_map(|&(_, members)| members).copied().collect();
                to.sort_unstable();
                Block { from: from.clone(), to, changeover: Changeover::of_time(alike[0].0) }
            };
            given.chunk_by(|a, b| a.0 == b.0).map(block).collect::<Vec<_>>()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn it_holds_what_a_full_matrix_would() {
        for seed in 0..300 {
            let random = &mut Random::new(seed);
            let size = 1 + random.below(6);
            let (mut table, mut matrix) = (ClassTable::new(size + 1, size), vec![vec![None; size]; size + 1]);
            for time in (0..random.below(7)).map(|time| time as f64) {
                let [from, to] = [size + 1, size].map(|n| (0..n).filter(|_| random.below(2) == 0).collect::<Vec<_>>());
                let mut effect = Effect::NoPair;
                for (a, b) in from.iter().flat_map(|&a| to.iter().map(move |&b| (a, b))).filter(|(a, b)| a != b) {
                    effect = effect.max(if matrix[a][b].is_none() { Effect::Sets } else { Effect::Overridden });
                    matrix[a][b].get_or_insert(time);
                }
                assert_eq!(table.give(&from, &to, time), effect, "seed {seed}");
            }
            let mut rebuilt = ClassTable::new(size + 1, size);
            table.blocks().for_each(|block| _ = rebuilt.give(&block.from, &block.to, block.changeover.time()));
            for table in [&table, &rebuilt] {
                let read: Vec<Vec<_>> = (0..=size).map(|a| (0..size).map(|b| table.get(a, b)).collect()).collect();
                assert_eq!(read, matrix, "seed {seed}");
                assert_eq!(table.times().reduce(f64::max), matrix.iter().flatten().flatten().copied().reduce(f64::max));
            }
        }
    }
}
