//! The numbers of what the search interns or stacks, each sort with a type of its own.

use crate::base::ids::id_types;

id_types! {
    /// What one row asks of a term.
    pub(super) struct SubgoalId;
    /// The subgoals that one term must meet, in order of rows. Only in BCD can a row have none.
    pub(super) struct GoalId;
    /// The rows after some splits.
    pub(super) struct LayoutId;
    /// The types of a variable in every row.
    pub(super) struct ColumnId;
    /// A list of columns: the binders of a premise, or a context.
    pub(super) struct ColumnListId;
    /// The columns that might head a term for a subgoal.
    pub(super) struct HeadSetId;
    /// A term over columns.
    pub(super) struct SolutionId;
    /// A goal in a context.
    pub(super) struct TaskId;
    /// A goal in a frame of the backward search.
    pub(super) struct TabledGoalId;
    /// One application that would solve a tabled goal.
    pub(super) struct AttemptId;
    /// A nogood that a frame of the backward search relies on.
    pub(super) struct NogoodId;
    /// The atoms that a term has in each row, or that would do for it.
    pub(super) struct SignatureId;
}
