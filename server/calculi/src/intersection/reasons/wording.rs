//! The phrases of an explanation. Whatever would make a line long is left out or cut short.

use super::rows::{Application, Miss};
use super::{MAX_ITEMS, Remark};
use crate::intersection::search::SearchProblem;
use crate::intersection::types::{Ty, Types};
use crate::{Budgeted, Name};

/// A type is cut off after about so many bytes.
const WIDTH: usize = 60;

/// The first few of `total` items, with commas between them and `last` before the last.
fn listed(
    items: impl Iterator<Item = Budgeted<String>>,
    total: usize,
    last: &str,
) -> Budgeted<String> {
    let mut items = items.take(MAX_ITEMS).collect::<Budgeted<Vec<_>>>()?;
    items.extend((total > MAX_ITEMS).then(|| format!("{} more", total - MAX_ITEMS)));
    let end = items.pop().unwrap_or_default();
    Ok(if items.is_empty() { end } else { format!("{} {last} {end}", items.join(", ")) })
}

impl Types<'_> {
    fn text(&mut self, ty: Ty) -> Budgeted<String> {
        Ok(self.written(ty)?.abridged(WIDTH))
    }

    fn codes(&mut self, types: &[Ty], last: &str) -> Budgeted<String> {
        listed(types.iter().map(|ty| Ok(format!("`{}`", self.text(*ty)?))), types.len(), last)
    }

    /// A variable with its type, if that is short and the same in every row.
    fn variable(&mut self, name: &Name, types: &[Ty]) -> Budgeted<String> {
        let uniform = types.first().filter(|first| types.iter().all(|ty| ty == *first));
        Ok(match uniform.map(|ty| self.written(*ty)).transpose()?.and_then(|ty| ty.print(WIDTH)) {
            Some(ty) => format!("`{name} : {ty}`"),
            None => format!("`{name}`"),
        })
    }

    /// The binders from level `first` on, if there are any. Two rows are shown side by side.
    pub(super) fn introduced(
        &mut self,
        problem: &SearchProblem,
        around: &[Name],
        first: usize,
    ) -> Budgeted<Option<String>> {
        let declaration = |level: usize| match problem.column(level).unwrap_or_default()[..] {
            [one, other] if one != other => {
                let (name, one, other) = (&around[level], self.text(one)?, self.text(other)?);
                Ok(format!("`{name}` (`{one}` in row 1, `{other}` in row 2)"))
            }
            ref types => self.variable(&around[level], types),
        };
        let levels = first..around.len();
        (!levels.is_empty())
            .then(|| listed(levels.map(declaration), around.len() - first, "and"))
            .transpose()
    }

    /// What a term must have to solve the problem.
    pub(super) fn needs(&mut self, problem: &SearchProblem) -> Budgeted<String> {
        let rows = &problem.rows;
        let mut target = |row: usize| self.codes(&rows[row].targets, "or");
        let is_split = rows.iter().any(|row| row.scope != rows[0].scope);
        Ok(match rows.len() {
            1 => format!("type {}", target(0)?),
            2 if is_split => format!("type {} in row 1 and {} in row 2", target(0)?, target(1)?),
            count => {
                let how = if is_split { "row by row" } else { "at once" };
                format!("the types {} {how}", listed((0..count).map(target), count, "and")?)
            }
        })
    }

    pub(super) fn core_sentence(&mut self, core: &[Ty]) -> Budgeted<String> {
        let conjuncts = self.codes(core, "and")?;
        Ok(match core {
            [_] => format!("The conjunct {conjuncts} is empty on its own."),
            _ => format!("No one term has even the conjuncts {conjuncts}."),
        })
    }

    pub(super) fn stuck_sentence(
        &mut self,
        said: &[Remark],
        application: &Application,
        position: usize,
        argument: &SearchProblem,
    ) -> Budgeted<String> {
        let mut head = self.variable(&application.head.name, &application.head.types)?;
        if said.iter().any(|remark| remark.text.contains(&head)) {
            head = format!("`{}`", application.head.name);
        }
        let which = match application.domains[0].len() {
            1 => "its argument".to_owned(),
            _ => format!("its argument {}", position + 1),
        };
        let ways = if application.has_other_ways {
            " in several ways, which all fail. In one,"
        } else {
            ", but"
        };
        Ok(format!("{head} could give it{ways} {which} must have {}.", self.needs(argument)?))
    }

    pub(super) fn miss_sentence(
        &mut self,
        miss: &Miss,
        problem: &SearchProblem,
    ) -> Budgeted<String> {
        let &Miss { ref name, gives, lacks } = miss;
        let Some(lacks) = lacks else {
            return Ok(format!("`{name}` would need different numbers of arguments."));
        };
        let is_split = problem.rows[gives].scope != problem.rows[lacks].scope;
        let mut need = |row: usize| {
            let place = if is_split { format!(" in row {}", row + 1) } else { String::new() };
            Budgeted::Ok(self.codes(&problem.rows[row].targets, "or")? + &place)
        };
        Ok(format!("`{name}` can give {}, but not {}.", need(gives)?, need(lacks)?))
    }
}
