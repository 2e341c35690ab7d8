//! The least supertype, and the greatest subtype, in which a variable `X <: U` does not occur
//! (exercise 28.7.1). No other variable in scope may have `X` in its bound.
//!
//! ```text
//! up X          = U                          down X         = nothing
//! up (S -> T)   = down S -> up T             down (S -> T)  = up S -> down T
//! ```
//!
//! Records and the bodies of quantifiers keep the direction. A quantifier whose bound mentions `X`
//! is related to none without it. Where a part is missing, `up` is `Top` and `down` is nothing; with
//! `Bot`, nothing is `Bot`.

use rustc_hash::FxHashMap;

use super::Fsub;
use crate::Budgeted;
use crate::explicit::{Form, Store, Ty};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Direction {
    /// To the least supertype.
    Up,
    /// To the greatest subtype.
    Down,
    /// To an equivalent type.
    Equivalent,
}

struct Avoid<'s, 'b> {
    store: &'s mut Store<'b>,
    variable: Ty,
    bound: Ty,
    /// Whether the variable is below `Bot`, and so is another name for it.
    is_bottom: bool,
    bottom: Option<Ty>,
    done: FxHashMap<(Direction, Ty), Option<Ty>>,
}

impl<'b> Fsub<'b> {
    /// The least supertype of `ty` without `variable`, in kernel F<:.
    pub fn avoid(&mut self, variable: Ty, ty: Ty) -> Budgeted<Ty> {
        Ok(self.avoiding(variable)?.without_variable(Direction::Up, ty)?.unwrap_or(Ty::TOP))
    }

    /// A type equivalent to `ty` without `variable`, if there is one.
    pub fn restate(&mut self, variable: Ty, ty: Ty) -> Budgeted<Option<Ty>> {
        self.avoiding(variable)?.without_variable(Direction::Equivalent, ty)
    }

    /// The position of the first of `types` in which `variable` occurs, with aliases unfolded.
    pub fn first_mention(&mut self, variable: Ty, types: &[Ty]) -> Budgeted<Option<usize>> {
        let mut avoid = Avoid { is_bottom: false, ..self.avoiding(variable)? };
        for (position, &ty) in types.iter().enumerate() {
            if avoid.without_variable(Direction::Equivalent, ty)?.is_none() {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    fn avoiding(&mut self, variable: Ty) -> Budgeted<Avoid<'_, 'b>> {
        let (bound, exposed) = (self.promote(variable)?.unwrap_or(Ty::TOP), self.expose(variable)?);
        let (is_bottom, bottom) = (self.store.head(exposed)? == Ty::BOT, self.bottom());
        let variable = self.store.head(variable)?;
        Ok(Avoid {
            store: &mut self.store,
            variable,
            bound,
            is_bottom,
            bottom,
            done: FxHashMap::default(),
        })
    }
}

impl Avoid<'_, '_> {
    fn without_variable(&mut self, direction: Direction, ty: Ty) -> Budgeted<Option<Ty>> {
        if self.store.level(ty) < self.store.level(self.variable) {
            return Ok(Some(ty));
        }
        if let Some(&known) = self.done.get(&(direction, ty)) {
            return Ok(known);
        }
        let head = self.store.head(ty)?;
        let found = match self.store.budget.descend(|| self.rebuild(direction, head))? {
            // An alias stays folded unless the variable is an argument that it throws away.
            Some(same) if same == head && self.store.level(ty) == self.store.level(head) => {
                Some(ty)
            }
            None if direction == Direction::Up => Some(Ty::TOP),
            None if direction == Direction::Down => self.bottom,
            found => found,
        };
        self.store.budget.reserve(32)?;
        self.done.insert((direction, ty), found);
        Ok(found)
    }

    fn rebuild(&mut self, direction: Direction, head: Ty) -> Budgeted<Option<Ty>> {
        if head == self.variable {
            let above = (direction == Direction::Up).then_some(self.bound);
            return Ok(if self.is_bottom { Some(Ty::BOT) } else { above });
        }
        let form = self.store.form(head).clone();
        let mut first = Some(match (&form, direction) {
            (Form::Binder(..), _) => Direction::Equivalent,
            (Form::Arrow(..), Direction::Up) => Direction::Down,
            (Form::Arrow(..), Direction::Down) => Direction::Up,
            _ => direction,
        });
        let rebuilt = form.try_map(|&part, _| {
            match self.without_variable(first.take().unwrap_or(direction), part) {
                Ok(found) => found.ok_or(None),
                Err(gave_up) => Err(Some(gave_up)),
            }
        });
        match rebuilt {
            Ok(form) => self.store.intern(form).map(Some),
            Err(None) => Ok(None),
            Err(Some(gave_up)) => Err(gave_up),
        }
    }
}
