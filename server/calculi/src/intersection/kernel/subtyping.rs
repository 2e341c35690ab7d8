//! One inference that concludes a subtyping, checked against the [rules](crate::intersection::rules).

use super::inference::Checked;
use super::types::Conjunct;
use super::{Flaw, IntersectionKernel};
use crate::Name;
use crate::base::refusal::{Refusal, require};
use crate::intersection::rules::{Judgement, Rule};
use crate::written::{Shape, Type};

impl IntersectionKernel<'_> {
    pub(super) fn subtyping(
        &mut self,
        rule: Rule,
        sub: &Type,
        sup: &Type,
        premises: &[&Judgement],
    ) -> Checked {
        use Judgement::Subtyping;
        match (rule, premises) {
            (Rule::Reflexivity, []) => require(self.types.are_equal(sub, sup)?, || {
                Flaw::Conclusion(Subtyping(sub.clone(), sub.clone()))
            }),
            (Rule::MeetLeft, []) => self.includes(sub, sup),
            (Rule::Distributivity, []) => {
                let (from, to) = self.arrow(sup)?;
                let (arrows, from) = (self.types.read(sub)?, self.types.read(from)?);
                let results = self.types.conjuncts(arrows).iter().map(|conjunct| match *conjunct {
                    Conjunct::Arrow(domain, result) if domain == from => Ok(result),
                    _ => Err(Flaw::NotDistributed),
                });
                let results = results.collect::<Result<Vec<_>, _>>().map_err(Refusal::Flaw)?;
                require(self.types.meet(&results)? == self.types.read(to)?, || Flaw::NotDistributed)
            }
            (Rule::MeetCongruence, [_, ..]) => {
                let sides = premises.iter().map(|premise| match premise {
                    Subtyping(lower, upper) => Ok((lower.clone(), upper.clone())),
                    _ => Err(Refusal::Flaw(Flaw::Judgements)),
                });
                let (lower, upper) = sides.collect::<Checked<(Vec<_>, Vec<_>)>>()?;
                let (lower, upper) = (Type::meet(lower), Type::meet(upper));
                let holds =
                    self.types.are_equal(sub, &lower)? && self.types.are_equal(sup, &upper)?;
                require(holds, || Flaw::Conclusion(Subtyping(lower, upper)))
            }
            (Rule::ArrowCongruence, [domains, results]) => {
                let ((sub_from, sub_to), (sup_from, sup_to)) = (self.arrow(sub)?, self.arrow(sup)?);
                self.is_below(0, domains, sup_from, sub_from)?;
                self.is_below(1, results, sub_to, sup_to)
            }
            (Rule::Transitivity, [first @ Subtyping(_, middle), second]) => {
                self.is_below(0, first, sub, middle)?;
                self.is_below(1, second, middle, sup)
            }
            (Rule::Atom, []) => {
                let (sub, sup) = (self.types.read(sub)?, self.types.read(sup)?);
                match (&**self.types.conjuncts(sub), &**self.types.conjuncts(sup)) {
                    ([Conjunct::Atom(lower)], [Conjunct::Atom(upper)]) => {
                        require(self.types.are_ordered(lower, upper)?, || Flaw::NotDeclared)
                    }
                    _ => Err(Refusal::Flaw(Flaw::NotDeclared)),
                }
            }
            (Rule::Top, []) => require(self.types.are_equal(sup, &Type::top())?, || {
                Flaw::Conclusion(Subtyping(sub.clone(), Type::top()))
            }),
            (Rule::TopArrow, []) => {
                let (top, arrow) = (Type::top(), Type::arrow(Type::top(), Type::top()));
                let holds =
                    self.types.are_equal(sub, &top)? && self.types.are_equal(sup, &arrow)?;
                require(holds, || Flaw::Conclusion(Subtyping(top, arrow)))
            }
            (Rule::Constructor, _) => {
                let ((lower, lowers), (upper, uppers)) =
                    (self.constructor(sub)?, self.constructor(sup)?);
                let is_declared =
                    lowers.len() == uppers.len() && self.types.are_ordered(lower, upper)?;
                require(is_declared, || Flaw::NotDeclared)?;
                for (place, (lower, upper)) in lowers.iter().zip(uppers).enumerate() {
                    let missing = || Flaw::Premise(place, Subtyping(lower.clone(), upper.clone()));
                    let given = premises.get(place).ok_or_else(|| Refusal::Flaw(missing()))?;
                    self.is_below(place, given, lower, upper)?;
                }
                require(premises.len() == lowers.len(), || Flaw::Judgements)
            }
            (Rule::ConstructorDistributivity, []) => {
                let ((name, uppers), sub) = (self.constructor(sup)?, self.types.read(sub)?);
                let lists = self.types.conjuncts(sub).iter().map(|conjunct| match conjunct {
                    Conjunct::Constructor(head, own)
                        if head == name && own.len() == uppers.len() =>
                    {
                        Ok(own.clone())
                    }
                    _ => Err(Refusal::Flaw(Flaw::NotDistributed)),
                });
                let lists = lists.collect::<Checked<Vec<_>>>()?;
                uppers.iter().enumerate().try_for_each(|(place, upper)| {
                    let together =
                        self.types.meet(&Vec::from_iter(lists.iter().map(|it| it[place])))?;
                    require(together == self.types.read(upper)?, || Flaw::NotDistributed)
                })
            }
            _ => Err(Refusal::Flaw(Flaw::Judgements)),
        }
    }

    pub(super) fn equivalence(
        &mut self,
        rule: Rule,
        left: &Type,
        right: &Type,
        premises: &[&Judgement],
    ) -> Checked {
        let (Rule::Equivalence, [first, second]) = (rule, premises) else {
            return Err(Refusal::Flaw(Flaw::Judgements));
        };
        self.is_below(0, first, left, right)?;
        self.is_below(1, second, right, left)
    }

    /// The name and the arguments of a type that is one constructor.
    fn constructor<'t>(&mut self, ty: &'t Type) -> Checked<(&'t Name, &'t [Type])> {
        match self.only_conjunct(ty)? {
            Some(only) if let (Shape::Atom(name), [_, ..]) = (only.shape(), only.arguments()) => {
                Ok((name, only.arguments()))
            }
            _ => Err(Refusal::Flaw(Flaw::NotAConstructor(ty.clone()))),
        }
    }
}
