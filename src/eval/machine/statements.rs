//! Blocks, conditionals, loops, jumps and definitions.

use super::{Env, Machine};
use crate::diagnostics::Code;
use crate::eval::{Fault, Interrupt, LoopTruth, Outcome, Scalar, Scoping, Value, arithmetic};
use crate::syntax::{BinaryOp, Jump, Kind, LoopTest, NodeId, Tree, Type};

/// Called with the value of each pass of a loop.
pub type EachPass<'a> = &'a mut dyn FnMut(&mut Machine, &Value) -> Outcome<()>;

impl Tree {
    /// Whether a statement gives the scope around it a name.
    pub fn is_definition(&self, node: NodeId) -> bool {
        match self.kind(node) {
            Kind::Define { .. } | Kind::Definitions(_) | Kind::Routine(_) | Kind::Include { .. } => true,
            Kind::Call { callee, .. } => matches!(self.name(callee), Some("include" | "includeOnce")),
            _ => false,
        }
    }
}

impl Machine {
    pub(super) fn execute(&mut self, env: &Env, node: NodeId) -> Outcome {
        let tree = env.tree();
        match tree.kind(node) {
            Kind::Block(statements) => {
                let statements = tree.list(statements);
                let is_lexical = matches!(self.rules.names.scoping, Scoping::Lexical);
                if !is_lexical || !statements.first().is_some_and(|&first| tree.is_definition(first)) {
                    return self.sequence(env, statements);
                }
                let inner = env.with_scope(env.scope.child());
                let outcome = self.sequence(&inner, statements);
                inner.scope.release();
                outcome
            }
            Kind::Line(statements) | Kind::Definitions(statements) => {
                self.sequence(env, tree.list(statements))
            }
            Kind::If { arms, otherwise } => self.choose(env, tree.list(arms), otherwise, Self::test),
            Kind::Case { arms, otherwise } => self.choose(env, tree.list(arms), otherwise, Self::loop_test),
            Kind::Switch { selector, arms, otherwise } => {
                let number =
                    self.number(env, selector)?.to_i64().and_then(|number| usize::try_from(number).ok());
                let arm = number.and_then(|number| tree.list(arms).get(number).copied());
                arm.or(otherwise).map_or(Ok(Value::Null), |arm| self.evaluate(env, arm))
            }
            Kind::Loop { .. } | Kind::Count { .. } | Kind::Each { .. } => {
                self.run_loop(env, node, &mut |_, _| Ok(()))
            }
            Kind::Jump(jump) => Err(self.jump(jump)),
            Kind::Return(value) => self.leave(env, value),
            Kind::Define { name, value } => self.define_variable(env, node, name, value),
            _ => {
                Err(Fault::new(Code::InvalidArgument, format!("`{}` has no value", tree.excerpt(node)))
                    .into())
            }
        }
    }

    /// Runs a block's statements in the scope that `env` already has.
    pub fn evaluate_in_place(&mut self, env: &Env, node: NodeId) -> Outcome {
        match env.tree().kind(node) {
            Kind::Block(statements) => self.sequence(env, env.tree().list(statements)),
            _ => self.evaluate(env, node),
        }
    }

    /// Runs a file's statements one by one.
    pub fn run_statements(&mut self, env: &Env, root: NodeId) -> Outcome {
        self.run_each(env, &env.tree().statements(root))
    }

    pub(super) fn run_each(&mut self, env: &Env, statements: &[NodeId]) -> Outcome {
        statements.iter().try_fold(Value::Null, |_, &statement| {
            self.hoist_routines(env, statement);
            self.evaluate(env, statement)
        })
    }

    fn sequence(&mut self, env: &Env, statements: &[NodeId]) -> Outcome {
        let Some((&last, others)) = statements.split_last() else { return Ok(Value::Null) };
        for &statement in others {
            self.evaluate(env, statement)?;
        }
        self.evaluate(env, last)
    }

    fn choose(
        &mut self,
        env: &Env,
        arms: &[NodeId],
        otherwise: Option<NodeId>,
        test: fn(&mut Self, &Env, NodeId) -> Outcome<bool>,
    ) -> Outcome {
        for &[condition, body] in arms.as_chunks().0 {
            if test(self, env, condition)? {
                return self.evaluate(env, body);
            }
        }
        otherwise.map_or(Ok(Value::Null), |body| self.evaluate(env, body))
    }

    fn define_variable(&mut self, env: &Env, node: NodeId, name: NodeId, value: Option<NodeId>) -> Outcome {
        if let Some(initial) = value
            && let Some(function) = self.replacement(env, node)?
        {
            return self.call_with_nodes(env, &function, &[name, initial], env.tree().span(node));
        }
        let value = value.map_or(Ok(Value::Undefined), |value| self.evaluate(env, value))?;
        let symbol = self.symbol(env, name);
        self.define(&env.scope, symbol, value.clone());
        Ok(value)
    }

    pub fn jump(&self, jump: Jump) -> Interrupt {
        let (levels, interrupt) = match jump {
            Jump::Exit => return Interrupt::Exit,
            Jump::BreakAll => (1, Interrupt::Break(None)),
            Jump::Break(levels) => (levels, Interrupt::Break(Some(levels))),
            Jump::Continue(levels) => (levels, Interrupt::Continue(levels)),
        };
        match self.loop_depth {
            0 => Fault::new(Code::ControlFlow, "this jump is not inside a loop").into(),
            depth if levels > depth || levels == 0 => Fault::new(
                Code::ControlFlow,
                format!("this jump names {levels} loops, but is inside {depth}"),
            )
            .into(),
            _ => interrupt,
        }
    }

    fn leave(&mut self, env: &Env, value: Option<NodeId>) -> Outcome {
        let call = env.scope.enclosing_call().cloned();
        let nothing = match self.rules.names.scoping {
            Scoping::Lexical => Value::symbol("void"),
            _ if call.is_none() && self.macro_depth == 0 => {
                return Err(Fault::new(
                    Code::ControlFlow,
                    "`return` is not inside anything that it could leave",
                )
                .into());
            }
            Scoping::PerRoutine { .. } => Value::Undefined,
            Scoping::Global { .. } | Scoping::Declarative => Value::Null,
        };
        let value = value.map_or(Ok(nothing), |value| self.evaluate(env, value))?;
        Err(Interrupt::Return(Box::new((value, call))))
    }

    fn number(&mut self, env: &Env, node: NodeId) -> Outcome<Scalar> {
        let value = self.evaluate(env, node)?;
        let number =
            self.scalar_of(&value).filter(|scalar| matches!(scalar, Scalar::Int(..) | Scalar::Real(..)));
        let refusal =
            || Fault::mismatch(format!("expected one real number, found {}", self.rules.describe(&value)));
        Ok(number.cloned().ok_or_else(|| env.place(refusal(), node))?)
    }

    fn loop_test(&mut self, env: &Env, node: NodeId) -> Outcome<bool> {
        match self.rules.flow.loop_test {
            LoopTruth::AsIf => self.test(env, node),
            LoopTruth::Truncated => Ok(self.number(env, node)?.to_i64() != Some(0)),
        }
    }

    /// Runs a loop of any kind. A loop has no value.
    pub fn run_loop(&mut self, env: &Env, node: NodeId, each_pass: EachPass<'_>) -> Outcome {
        let tree = env.tree();
        self.loop_depth += 1;
        let outcome = match tree.kind(node) {
            Kind::Loop { when, test, body } => self.conditional_loop(env, when, test, body, each_pass),
            Kind::Count { variable, bounds, body } => {
                self.counted_loop(env, variable, tree.list(bounds), body)
            }
            Kind::Each { variable, over, body } => {
                self.vector_loop(env, variable, tree.list(over), body, each_pass)
            }
            _ => Ok(()),
        };
        self.loop_depth -= 1;
        match outcome {
            Ok(()) | Err(Interrupt::Break(Some(1))) => Ok(Value::Null),
            Err(Interrupt::Break(None)) if self.loop_depth == 0 => Ok(Value::Null),
            Err(Interrupt::Break(Some(levels))) => Err(Interrupt::Break(Some(levels - 1))),
            Err(Interrupt::Continue(levels)) => Err(Interrupt::Continue(levels - 1)),
            Err(other) => Err(other.map_fault(|fault| env.place(fault, node))),
        }
    }

    fn pass(&mut self, env: &Env, body: NodeId, each_pass: EachPass<'_>) -> Outcome<()> {
        match self.evaluate(env, body) {
            Ok(value) => each_pass(self, &value),
            Err(Interrupt::Continue(1)) => Ok(()),
            Err(other) => Err(other),
        }
    }

    fn conditional_loop(
        &mut self,
        env: &Env,
        when: LoopTest,
        test: NodeId,
        body: NodeId,
        each_pass: EachPass<'_>,
    ) -> Outcome<()> {
        let mut passes = 0;
        while passes == 0 && when != LoopTest::Before
            || self.loop_test(env, test)? != (when == LoopTest::AfterUntil)
        {
            if self.rules.flow.while_limit == Some(passes) {
                let message = format!("a `while` loop may make only {passes} passes in this language");
                return Err(env.place(Fault::new(Code::ControlFlow, message), test).into());
            }
            passes += 1;
            self.pass(env, body, each_pass)?;
        }
        Ok(())
    }

    fn counted_loop(&mut self, env: &Env, variable: NodeId, bounds: &[NodeId], body: NodeId) -> Outcome<()> {
        let numbers = bounds.iter().map(|&bound| self.number(env, bound)).collect::<Outcome<Vec<_>>>()?;
        let kind =
            numbers.iter().map(Scalar::kind).reduce(|a, b| a.promote(b).unwrap_or(a)).unwrap_or(Type::DOUBLE);
        let bound = |index: usize| numbers.get(index).and_then(|number| number.convert(kind));
        let (start, end, step) = (bound(0), bound(1), bound(2).unwrap_or(Scalar::whole(1, kind)));
        let (Some(mut counter), Some(end)) = (start, end) else { return Ok(()) };
        let within = if step.to_f64().is_some_and(|step| step < 0.0) {
            BinaryOp::GreaterEqual
        } else {
            BinaryOp::LessEqual
        };
        loop {
            self.store(env, variable, counter.clone().into())?;
            if arithmetic::binary(self.rules, within, &counter, &end)?.to_f64() == Some(0.0) {
                return Ok(());
            }
            self.pass(env, body, &mut |_, _| Ok(()))?;
            counter = arithmetic::binary(self.rules, BinaryOp::Add, &self.number(env, variable)?, &step)?;
        }
    }

    fn vector_loop(
        &mut self,
        env: &Env,
        variable: NodeId,
        over: &[NodeId],
        body: NodeId,
        each_pass: EachPass<'_>,
    ) -> Outcome<()> {
        let values = over.iter().map(|&node| self.evaluate(env, node)).collect::<Outcome<Vec<_>>>()?;
        let vector = match (values.as_slice(), self.rules.flow.sequence) {
            ([Value::Null], _) | (_, None) => return Ok(()),
            ([vector], _) => vector.clone(),
            (bounds, Some(sequence)) => sequence(bounds)?,
        };
        let is_vector = |dims: &[usize]| dims.iter().skip(1).all(|&size| size == 1);
        let elements =
            vector.elements().filter(|elements| elements.element.is_number() && is_vector(elements.dims));
        let refusal = || {
            Fault::mismatch(format!(
                "a loop runs over a vector of numbers, not {}",
                self.rules.describe(&vector)
            ))
        };
        for element in
            elements.ok_or_else(|| env.place(refusal(), over.first().copied().unwrap_or(body)))?.data
        {
            self.store(env, variable, element.clone().into())?;
            self.pass(env, body, each_pass)?;
        }
        Ok(())
    }
}
