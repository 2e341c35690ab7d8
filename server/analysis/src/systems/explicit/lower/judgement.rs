//! The judgement on a line of a derivation. Its context gives the binders around it.

use itype_calculi::Name;
use itype_calculi::explicit::{Context, Form, Judgement, Statement, Type};
use itype_syntax::ast::{Claim, Declaration};

use super::{Binders, Lowering};
use crate::scope::entry_name;
use crate::system::SystemResult;
use crate::systems::derivation::{Sequent, foreign_claim};
use crate::{Code, Diagnostic, Namespace};

impl Lowering<'_> {
    /// The type, bound or kind of an entry.
    fn entry(&mut self, entry: &Declaration) -> SystemResult<Type> {
        match entry {
            Declaration::Assume { ty, .. } => self.ty(ty),
            Declaration::Atom { above, .. } if let Some(bound) = above.first() => self.ty(bound),
            Declaration::Atom { kind: Some(kind), .. } => self.kind(kind),
            _ => Ok(if self.has_kinds { Form::Star } else { Form::Top }.into()),
        }
    }

    /// The same under these type variables, outermost first.
    pub(crate) fn entry_under(
        &mut self,
        variables: &[&Name],
        entry: &Declaration,
    ) -> SystemResult<Type> {
        self.cx.budget.spend(variables.len())?;
        self.types = Binders { depth: variables.len() as u32, ..Binders::default() };
        variables
            .iter()
            .zip(0..)
            .for_each(|(&name, at)| self.types.positions.push(name.clone(), at));
        self.entry(entry)
    }

    /// Each entry sees the names that are written before it, wherever their positions are.
    pub(crate) fn judgement(&mut self, sequent: &Sequent<'_>) -> SystemResult<Judgement> {
        let binders =
            |namespace| Binders { depth: sequent.count(namespace) as u32, ..Binders::default() };
        (self.types, self.terms) = (binders(Namespace::Type), binders(Namespace::Term));
        let (mut types, mut terms) = (Vec::new(), Vec::new());
        for &(entry, position) in &sequent.variables {
            let ((namespace, name), ty) = (entry_name(entry), self.entry(entry)?);
            let positions = &mut self.binders(namespace).positions;
            let latest = positions.get(&name.text).copied().unwrap_or(0).max(position as u32);
            positions.push(name.text.clone(), latest);
            if namespace == Namespace::Term {
                terms.push((position, (name.text.clone(), ty)));
                continue;
            }
            let Some(bound) = ty.outside(self.types.depth as usize - position, self.cx.budget)?
            else {
                let message = format!("the bound of `{}` names a later variable", name.text);
                return Err(Diagnostic::new(Code::WrongAnswer, name.span, message).into());
            };
            types.push((position, (name.text.clone(), bound)));
        }
        let [types, terms] = [types, terms].map(|mut entries| {
            entries.sort_by_key(|&(position, _)| position);
            entries.into_iter().map(|(_, entry)| entry).collect()
        });
        let statement = match sequent.claim {
            Claim::Typing(term, ty) => Statement::Typing(self.term(term)?, self.ty(ty)?),
            Claim::Subtyping(lower, upper) => {
                Statement::Subtyping(self.ty(lower)?, self.ty(upper)?)
            }
            Claim::Exposure(ty, exposed) if !self.has_kinds => {
                Statement::Exposure(self.ty(ty)?, self.ty(exposed)?)
            }
            other => return Err(foreign_claim(other)),
        };
        Ok(Judgement { context: Context { types, terms }, statement })
    }
}
