//! Blocks, branches, loops and jumps.

use super::limits::{MAX_LENGTH, MAX_NODES};
use super::pattern::Match;
use super::place::Spot;
use super::state::{Exit, Jump, Lowering, Target};
use super::step::{Step, Stop, refuse};
use super::store::Choice;
use super::value::{Binding, Value};
use crate::guard::confirm;
use crate::guard::source::{Type, same_hygiene};
use enclose_runtime::roundoff::Id;
use proc_macro2::Span;
use std::collections::BTreeMap;
use syn::spanned::Spanned;
use syn::{Arm, Block, Expr, Ident, Label, Lifetime, Local, Pat, Stmt};

pub type Body<'f, 'a, 'b> = &'f mut dyn FnMut(&mut Lowering<'a, 'b>) -> Step<Value<'a>>;

impl<'a, 'b> Lowering<'a, 'b> {
    pub(super) fn block(&mut self, block: &'a Block) -> Step<Value<'a>> {
        self.scoped(|this| {
            this.enter(block)?;
            this.require_no_item_macro(block)?;
            let mut value = Value::unit();
            for statement in &block.stmts {
                match statement {
                    Stmt::Local(local) => this.local(local)?,
                    Stmt::Expr(last, None) => value = this.expression(last)?,
                    Stmt::Expr(effect, Some(_)) => _ = this.expression(effect)?,
                    Stmt::Item(_) | Stmt::Macro(_) => {}
                }
            }
            Ok(value)
        })
    }

    /// Moves into the scope of a block, whose items hide the variables outside it.
    fn enter(&mut self, block: &'a Block) -> Step<()> {
        let (outer, inner) =
            (self.frame.site.scope, self.items.enter(self.frame.site.scope, block));
        self.frame.site.scope = inner;
        for Binding { ident, .. } in self.frame.names.iter().filter(|_| inner != outer) {
            if self.items.declares(inner, ident)? {
                let message = format!("an item further in is also named `{ident}`: rename one");
                return refuse(ident.span(), message);
            }
        }
        Ok(())
    }

    /// `let pattern;`. A reference that is assigned later is coerced to the type written here.
    fn declare_unset(&mut self, pattern: &'a Pat) -> Step<()> {
        self.bind(pattern, Value::Unset)?;
        if let Pat::Type(typed) = pattern
            && let (Pat::Ident(_), Some(binding)) = (&*typed.pat, self.frame.names.last())
            && let ty @ (Type::Shared(_) | Type::Unique(_)) =
                self.items.ty(&typed.ty, self.frame.site)?
        {
            self.reference_types.insert(binding.cell, ty);
        }
        Ok(())
    }

    fn local(&mut self, local: &'a Local) -> Step<()> {
        let Some(init) = &local.init else { return self.declare_unset(&local.pat) };
        let value = self.expression(&init.expr)?;
        if let Some((token, otherwise)) = &init.diverge {
            let matches = self.scoped(|this| this.try_bind(&local.pat, value.clone()))?.holds;
            let (go_on, leave) = (&mut |_: &mut Self| Ok(Value::unit()), &**otherwise);
            self.branch(matches, token.span, go_on, &mut |this| this.expression(leave))?;
            return self.try_bind(&local.pat, value).map(drop);
        }
        self.bind(&local.pat, value)
    }

    pub(super) fn pending_exits(&self) -> usize {
        self.frame.targets.iter().map(|target| target.exits.len()).sum()
    }

    /// The state after `body`, unless it jumps away.
    fn run(&mut self, body: Body<'_, 'a, 'b>) -> Step<Option<Exit<'a>>> {
        match body(self) {
            Ok(value) => Ok(Some(Exit {
                path: self.frame.path,
                store: std::mem::take(&mut self.store),
                value,
            })),
            Err(Stop::Jumped) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn join(&mut self, condition: Id, a: Exit<'a>, b: Exit<'a>, span: Span) -> Step<Exit<'a>> {
        let choice = Choice { condition, paths: [a.path, b.path], span };
        let mut store = BTreeMap::new();
        for (&cell, first) in &a.store {
            // A cell that only one side has is a temporary of that side.
            if let Some(second) = b.store.get(&cell) {
                store.insert(cell, self.merge(choice, first, second)?);
            }
        }
        let value = self.merge(choice, &a.value, &b.value)?;
        Ok(Exit { path: self.program().or(a.path, b.path), store, value })
    }

    /// Goes on from `exit`. If nothing has jumped further out since `before`, then every input
    /// that was on the earlier path is on this one, or has panicked, which is checked apart.
    fn resume(&mut self, exit: Option<Exit<'a>>, before: (Id, usize)) -> Step<Value<'a>> {
        let exit = exit.ok_or(Stop::Jumped)?;
        self.frame.path = if self.pending_exits() == before.1 { before.0 } else { exit.path };
        self.store = exit.store;
        Ok(exit.value)
    }

    pub(super) fn branch(
        &mut self,
        condition: Id,
        span: Span,
        yes: Body<'_, 'a, 'b>,
        no: Body<'_, 'a, 'b>,
    ) -> Step<Value<'a>> {
        if let Some(truth) = self.constant(condition) {
            let value = if truth == 0.0 { no(self) } else { yes(self) }?;
            self.confirm_uncoerced(&value, span);
            return Ok(value);
        }
        let (before, store) = ((self.frame.path, self.pending_exits()), self.store.clone());
        let [first_path, second_path] = self.choice(condition, span).paths;
        self.frame.path = first_path;
        let first = self.run(yes)?;
        (self.frame.path, self.store) = (second_path, store);
        let exit = match (first, self.run(no)?) {
            (Some(first), Some(second)) => Some(self.join(condition, first, second, span)?),
            (first, second) => first.or(second),
        };
        self.resume(exit, before)
    }

    /// Runs `body`, and joins its end with the jumps of this kind out of it.
    pub(super) fn target(
        &mut self,
        (jump, label): (Jump, Option<&'a Label>),
        span: Span,
        body: Body<'_, 'a, 'b>,
    ) -> Step<Value<'a>> {
        let (before, cells) = ((self.frame.path, self.pending_exits()), self.cells);
        let label = label.map(|label| &label.name.ident);
        self.frame.targets.push(Target { jump, label, exits: Vec::new() });
        let end = self.run(body);
        let exits = self.frame.targets.pop().map_or(Vec::new(), |target| target.exits);
        let mut joined: Option<Exit<'a>> = None;
        // The paths exclude each other, so each can be the condition for its own exit.
        for mut exit in exits.into_iter().chain(end?).rev() {
            exit.store.split_off(&(cells + 1));
            joined = Some(match joined {
                Some(later) => self.join(exit.path, exit, later, span)?,
                None => exit,
            });
        }
        let value = self.resume(joined, before)?;
        // A function's result is coerced to its stated type, but a `break` takes that of another.
        if jump != Jump::Return {
            self.confirm_uncoerced(&value, span);
        }
        Ok(value)
    }

    pub(super) fn jump(
        &mut self,
        (jump, label): (Jump, Option<&Lifetime>),
        value: Option<&'a Expr>,
        span: Span,
    ) -> Step<Value<'a>> {
        let value = value.map_or(Ok(Value::unit()), |value| self.expression(value))?;
        let exit = Exit { path: self.frame.path, store: self.store.clone(), value };
        let is_meant = |target: &Target| match label {
            None => target.jump == jump,
            Some(label) => {
                let leaves = (target.jump, jump) == (Jump::Leave, Jump::Break);
                (target.jump == jump || leaves)
                    && target
                        .label
                        .is_some_and(|it| *it == label.ident && same_hygiene(it, &label.ident))
            }
        };
        let Some(position) = self.frame.targets.iter().rposition(is_meant) else {
            return refuse(span, "there is nothing here to jump out of");
        };
        self.frame.targets[position].exits.push(exit);
        if let Some(label) = label {
            self.confirm_passed_labels(&label.ident, position);
        }
        Err(Stop::Jumped)
    }

    /// Confirms that a jump passes over the inner labels that are spelled like its own. Those that
    /// a procedural macro has written can differ in hygiene, and still be the same label.
    fn confirm_passed_labels(&mut self, label: &Ident, position: usize) {
        let inner = self.frame.targets[position..].iter().filter_map(|target| target.label);
        let passed = Vec::from_iter(inner.filter(|it| *it == label && !same_hygiene(it, label)));
        for other in passed {
            self.oblige_item(self.frame.site.scope, confirm::other_label(label, other));
        }
    }

    pub(super) fn conditional(&mut self, syntax: &'a syn::ExprIf) -> Step<Value<'a>> {
        let span = syntax.if_token.span;
        let no = &mut |this: &mut Self| match &syntax.else_branch {
            Some((_, otherwise)) => this.expression(otherwise),
            None => Ok(Value::unit()),
        };
        let yes = &mut |this: &mut Self| this.block(&syntax.then_branch);
        if let Expr::Let(test) = &*syntax.cond {
            let spot = self.locate(&test.expr)?;
            return self.case((&test.pat, None), &spot, yes, no);
        }
        let condition = self.test(&syntax.cond, span)?;
        self.branch(condition, span, yes, no)
    }

    /// The arms of a `match`. Rust has checked that they cover every value.
    pub(super) fn arms(&mut self, spot: &Spot<'a>, arms: &'a [Arm]) -> Step<Value<'a>> {
        let Some((arm, rest)) = arms.split_first() else { return Err(Stop::Jumped) };
        let (pattern, guard) = match &arm.pat {
            Pat::Guard(guarded) => (&*guarded.pat, Some(&*guarded.guard)),
            pattern => (pattern, None),
        };
        let yes = &mut |this: &mut Self| this.expression(&arm.body);
        if rest.is_empty() && guard.is_none() {
            return self.scoped(|this| this.match_at(pattern, spot).and_then(|_| yes(this)));
        }
        self.depth += 1;
        let outcome = self.case((pattern, guard), spot, yes, &mut |this| this.arms(spot, rest));
        self.depth -= 1;
        outcome
    }

    /// Matches what is at a spot now: an arm's guard can assign to what no pattern has tested.
    fn match_at(&mut self, pattern: &'a Pat, spot: &Spot<'a>) -> Step<Match> {
        let value = self.fetch(spot, Span::call_site())?;
        self.try_bind(pattern, value)
    }

    fn case(
        &mut self,
        (pattern, guard): (&'a Pat, Option<&'a Expr>),
        spot: &Spot<'a>,
        yes: Body<'_, 'a, 'b>,
        no: Body<'_, 'a, 'b>,
    ) -> Step<Value<'a>> {
        let span = pattern.span();
        let matches = self.scoped(|this| {
            let Match { holds, twice } = this.match_at(pattern, spot)?;
            let Some(guard) = guard else { return Ok(holds) };
            let before = twice.map(|twice| (twice, this.store.clone()));
            let holds = this.lazily(holds, true, guard, span)?;
            // Rust may run the guard once for each alternative that matches.
            if let Some((twice, _)) = before.filter(|(_, store)| !this.is_unchanged(store)) {
                let what = "this changes a variable, and may run for two alternatives of `|`,";
                this.demand(twice, None, guard.span(), what);
            }
            Ok(holds)
        })?;
        let bound = &mut |this: &mut Self| {
            this.scoped(|this| this.match_at(pattern, spot).and_then(|_| yes(this)))
        };
        self.branch(matches, span, bound, no)
    }

    /// `left && right` if `both`, and otherwise `left || right`.
    pub(super) fn lazily(&mut self, left: Id, both: bool, right: &'a Expr, span: Span) -> Step<Id> {
        // The sides give no value, so that the conditions are joined plainly and not as a choice.
        let mut second = self.program().truth(!both);
        let evaluate = &mut |this: &mut Self| {
            second = this.test(right, span)?;
            Ok(Value::unit())
        };
        let needed = if both { left } else { self.program().not(left) };
        self.branch(needed, span, evaluate, &mut |_| Ok(Value::unit()))?;
        Ok(if both { self.program().and(left, second) } else { self.program().or(left, second) })
    }

    pub(super) fn for_loop(&mut self, syntax: &'a syn::ExprForLoop) -> Step<Value<'a>> {
        let (label, span) = (syntax.label.as_ref(), syntax.for_token.span);
        let iterable = self.expression(&syntax.expr)?;
        let items = self.items_of(&iterable, syntax.expr.span())?;
        self.target((Jump::Break, label), span, &mut |this| {
            for item in &items {
                this.target((Jump::Continue, label), span, &mut |this| {
                    this.scoped(|this| {
                        this.bind(&syntax.pat, item.clone())?;
                        this.block(&syntax.body)
                    })
                })?;
            }
            Ok(Value::unit())
        })
    }

    /// `while`, or without a condition `loop`. It must come to an end whatever the inputs.
    pub(super) fn repeat(
        &mut self,
        label: Option<&'a Label>,
        condition: Option<&'a Expr>,
        body: &'a Block,
        span: Span,
    ) -> Step<Value<'a>> {
        let turn = &mut |this: &mut Self| {
            let Some(condition) = condition else { return this.block(body) };
            let holds = this.test(condition, span)?;
            let leave = &mut |this: &mut Self| this.jump((Jump::Break, None), None, span);
            this.branch(holds, span, &mut |this| this.block(body), leave)
        };
        self.target((Jump::Break, label), span, &mut |this| {
            let start = this.program().size();
            for _ in 0..=MAX_LENGTH {
                this.target((Jump::Continue, label), span, turn)?;
                if this.program().size() - start > MAX_NODES / 2 {
                    break;
                }
            }
            let message = "this loop has no constant bound within the limits: \
                           write `for _ in 0..N` with a constant, and `break` to leave early";
            refuse(span, message)
        })
    }
}
