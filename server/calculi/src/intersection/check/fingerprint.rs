//! Names a closure by the term that it stands for, so that a question is known when it comes back.
//!
//! A variable that has a type is replaced by that type, since nothing else about it matters. With `x`
//! bound to `f y` and `y : a`, the closure `x x` has the fingerprint of `(f z) (f z)` with `z : a`.

use rustc_hash::FxHashMap;

use super::stacks::Stack;
use super::{Binding, Checker, Closure};
use crate::Budgeted;
use crate::intersection::types::Ty;
use crate::lambda::Form;

/// Closures with one fingerprint have the same types. It is exact, and no hash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fingerprint(u32);

#[derive(PartialEq, Eq, Hash)]
enum Node {
    /// A variable that the term itself binds.
    Bound(u32),
    Typed(Ty),
    /// `Bot`, or a name that is not assumed.
    Untyped,
    /// By its identity, since what a hole may use is all of its environment.
    Hole(usize, Stack),
    Lambda(Option<Ty>, Fingerprint),
    Apply(Fingerprint, Fingerprint),
}

#[derive(Default)]
pub(super) struct Fingerprints {
    nodes: FxHashMap<Node, Fingerprint>,
    /// By the term's identity, its environment, and the binders of its own around it.
    known: FxHashMap<(usize, Stack, u32), Fingerprint>,
}

const NODE_STEPS: usize = 4;
const NODE_BYTES: usize = 64;

impl Fingerprints {
    fn of_node(&mut self, node: Node) -> Fingerprint {
        let fresh = Fingerprint(self.nodes.len() as u32);
        *self.nodes.entry(node).or_insert(fresh)
    }
}

impl<'t> Checker<'t, '_> {
    pub(super) fn fingerprint(&mut self, subject: Closure<'t>) -> Budgeted<Fingerprint> {
        self.fingerprint_under(subject, 0)
    }

    fn fingerprint_under(&mut self, subject: Closure<'t>, binders: u32) -> Budgeted<Fingerprint> {
        let Closure { term, env } = subject;
        let is_closed = term.loose_index_range() <= binders && !term.has_holes();
        let key = match is_closed {
            true => (term.identity(), Stack::EMPTY, u32::MAX),
            false => (term.identity(), env, binders),
        };
        let budget = self.cx.types.budget;
        budget.spend(1)?;
        if let Some(&known) = self.fixed_point().fingerprints.known.get(&key) {
            return Ok(known);
        }
        self.memory.charge(NODE_STEPS, NODE_BYTES)?;
        let part = |this: &mut Self, term, more: u32| {
            budget.descend(|| this.fingerprint_under(Closure { term, env }, binders + more))
        };
        let node = match term.form() {
            Form::Bound(index) if *index < binders => Node::Bound(*index),
            Form::Bound(index) => match self.envs.get(env, index - binders) {
                Some(Binding::Value(value)) => return budget.descend(|| self.fingerprint(value)),
                Some(Binding::Typed(ty)) => Node::Typed(ty),
                Some(Binding::Flexible) => unreachable!("in BCD no variable is flexible"),
                None => Node::Untyped,
            },
            Form::Free(name) => self.cx.assumed(name)?.map_or(Node::Untyped, Node::Typed),
            Form::Literal(_) => Node::Untyped,
            Form::Hole => Node::Hole(term.identity(), env),
            Form::Lambda(_, body) => {
                let declared = term.written_annotation().map(|ty| self.cx.types.intern(ty));
                Node::Lambda(declared.transpose()?, part(self, body, 1)?)
            }
            Form::Apply(function, argument) => {
                Node::Apply(part(self, function, 0)?, part(self, argument, 0)?)
            }
            Form::Let(_, value, body) => {
                let function = Node::Lambda(None, part(self, body, 1)?);
                let function = self.fixed_point().fingerprints.of_node(function);
                Node::Apply(function, part(self, value, 0)?)
            }
        };
        let fingerprints = &mut self.fixed_point().fingerprints;
        let fingerprint = fingerprints.of_node(node);
        fingerprints.known.insert(key, fingerprint);
        Ok(fingerprint)
    }
}
