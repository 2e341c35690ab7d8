//! Persistent stacks that share their tails, with lookup in logarithmic time (Myers's jump pointers).

/// One stack of a [`Stacks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::intersection) struct Stack(u32);

impl Stack {
    pub(super) const EMPTY: Self = Self(0);
}

struct Cell<T> {
    top: T,
    rest: Stack,
    jump: Stack,
    height: u32,
}

pub(super) struct Stacks<T> {
    cells: Vec<Cell<T>>,
}

impl<T> Stacks<T> {
    pub(super) fn new() -> Self {
        Self { cells: Vec::new() }
    }

    fn cell(&self, stack: Stack) -> Option<&Cell<T>> {
        self.cells.get((stack.0 as usize).wrapping_sub(1))
    }

    fn height(&self, stack: Stack) -> u32 {
        self.cell(stack).map_or(0, |cell| cell.height)
    }

    pub(super) fn push(&mut self, rest: Stack, top: T) -> Stack {
        let jump_of = |stack| self.cell(stack).map_or(Stack::EMPTY, |cell| cell.jump);
        let (near, far) = (jump_of(rest), jump_of(jump_of(rest)));
        let is_even = self.height(rest) + self.height(far) == 2 * self.height(near);
        let jump = if is_even { far } else { rest };
        self.cells.push(Cell { top, rest, jump, height: self.height(rest) + 1 });
        Stack(self.cells.len() as u32)
    }

    /// The top item, and the stack below it.
    pub(super) fn pop(&self, stack: Stack) -> Option<(&T, Stack)> {
        self.cell(stack).map(|cell| (&cell.top, cell.rest))
    }

    /// The item `index` places below the top.
    pub(super) fn get(&self, stack: Stack, index: u32) -> Option<&T> {
        let mut cell = self.cell(stack)?;
        let wanted = cell.height.checked_sub(index)?;
        while cell.height > wanted {
            cell = self.cell(if self.height(cell.jump) >= wanted.max(1) {
                cell.jump
            } else {
                cell.rest
            })?;
        }
        Some(&cell.top)
    }

    /// The items from the top down.
    pub(super) fn items(&self, stack: Stack) -> impl Iterator<Item = &T> {
        std::iter::successors(self.cell(stack), |cell| self.cell(cell.rest)).map(|cell| &cell.top)
    }
}
