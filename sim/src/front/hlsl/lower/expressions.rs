//! Lowers expressions.

use super::place::Place;
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Binary, Expression, ExpressionKind, Scalar, TypeArgument};
use crate::front::hlsl::types::{BOOL, INT, Packing, Type, UINT};
use crate::ir::{Indexed, Node, ONE, Op, Value, Var};
use crate::sm5::joined;

impl<'a> Lowerer<'a> {
    pub(super) fn value(&mut self, expression: &'a Expression) -> Result<Typed> {
        let place = self.place(expression)?;
        self.at(expression.span, |this| this.load(&place))
    }

    /// An expression, or a list in braces, converted to a type.
    pub(super) fn value_as(&mut self, expression: &'a Expression, ty: &Type) -> Result<Typed> {
        self.at(expression.span, |this| match &expression.kind {
            ExpressionKind::List(items) => this.scalars(items).and_then(|scalars| this.assemble(scalars, ty)),
            _ => this.value(expression).and_then(|value| this.convert(value, ty)),
        })
    }

    /// The scalars of some expressions, with all braces and types flattened away.
    pub(super) fn scalars(&mut self, items: &'a [Expression]) -> Result<Vec<(Value, Scalar)>> {
        let mut scalars = Vec::new();
        for item in items {
            match &item.kind {
                ExpressionKind::List(inner) => scalars.append(&mut self.at(item.span, |this| this.scalars(inner))?),
                _ => self.value(item).map(|value| scalars.extend(value.parts.into_iter().zip(value.ty.kinds())))?,
            }
        }
        Ok(scalars)
    }

    pub(super) fn condition(&mut self, expression: &'a Expression) -> Result<Value> {
        let value = self.value(expression)?;
        self.at(expression.span, |this| match value.parts.len() {
            1 => Ok(this.convert(value, &BOOL)?.parts[0]),
            _ => {
                Err(Error::new(format!("a condition must be a single value, not {}", value.ty))
                    .help("use any() or all()"))
            }
        })
    }

    /// An integer that must be known while compiling.
    pub(super) fn constant(&mut self, expression: &'a Expression) -> Result<u32> {
        self.known(expression, Scalar::Int).map(|bits| bits as u32)
    }

    pub(super) fn wide_constant(&mut self, expression: &'a Expression) -> Result<i64> {
        self.known(expression, Scalar::Int64).map(|bits| bits as i64)
    }

    fn known(&mut self, expression: &'a Expression, scalar: Scalar) -> Result<u64> {
        let (nodes, value) = self.apart(|this| this.value_as(expression, &Type::scalar(scalar)))?;
        let known = |half: Value| half.constant().or_else(|| crate::ir::evaluate(nodes.clone(), half, &self.code));
        match self.code.halves(value.parts[0]).map(known) {
            [Some(low), Some(high)] => Ok(joined([low, high])),
            _ => self.at(expression.span, |_| {
                Err(Error::new("this must be a constant").help("use a literal, a macro or a `static const`"))
            }),
        }
    }

    pub(super) fn place(&mut self, expression: &'a Expression) -> Result<Place> {
        self.at(expression.span, |this| match &expression.kind {
            ExpressionKind::Name(name) => this.variable(None, name),
            ExpressionKind::Scoped(owner, name) => this.resolve_struct(owner).and_then(|owner| this.variable(Some(&owner), name)),
            ExpressionKind::Unary(op, operand) => match this.place(operand)? {
                operand @ Place { ty: Type::Struct(_), .. } => this.overloaded(op.symbol(), operand, None),
                operand => this.load(&operand).and_then(|value| this.unary(*op, value)).map(Place::from),
            },
            ExpressionKind::Binary(op, operands) => this.operation(*op, operands),
            ExpressionKind::Member(object, name) => this.place(object).and_then(|object| this.member(&object, name)),
            ExpressionKind::Index(operands) => {
                if let ExpressionKind::Index(inner) = &operands[0].kind
                    && let ExpressionKind::Member(object, name) = &inner[0].kind
                    && matches!(&**name, "mips" | "sample")
                    && let (mut nodes, texture @ Place { ty: Type::Object(_), .. }) = this.apart(|this| this.place(object))?
                {
                    this.out.append(&mut nodes);
                    let (plane, index) = (this.value(&inner[1])?, this.value(&operands[1])?);
                    return this.texel_of_plane(texture, plane, index);
                }
                let (object, index) = (this.place(&operands[0])?, this.value(&operands[1])?);
                this.index(object, index)
            }
            ExpressionKind::Sequence(parts) => parts.iter().try_fold(Typed::VOID.into(), |_, part| this.place(part)),
            ExpressionKind::Call(call) => this.call(call),
            ExpressionKind::Cast(name, lengths, operand) => {
                let (ty, operand) = (this.sized_type(name, lengths, None)?, this.place(operand)?);
                // A cast to a base struct, or to the same type, can be assigned to.
                let is_view = matches!((&operand.ty, &ty), (Type::Struct(own), Type::Struct(base)) if own.lineage().any(|one| one == base));
                if is_view || (operand.ty == ty && operand.packing() == Packing::Local) {
                    return Ok(Place { ty, ..operand });
                }
                this.load(&operand).and_then(|value| this.cast(value, &ty)).map(Place::from)
            }
            kind => this.computed(kind).map(Place::from),
        })
    }

    fn computed(&mut self, kind: &'a ExpressionKind) -> Result<Typed> {
        match kind {
            &ExpressionKind::Literal(scalar, bits) => self.literal(scalar, bits),
            ExpressionKind::Choose(operands) => self.conditional(operands),
            ExpressionKind::Assign(None, operands) => {
                let target = self.place(&operands[0])?;
                let value = self.value_as(&operands[1], &target.ty)?;
                self.store(&target, &value).map(|()| value)
            }
            ExpressionKind::Assign(Some(op), operands) => {
                let (target, right) = (self.place(&operands[0])?, self.value(&operands[1])?);
                self.update(&target, *op, right).map(|[_, new]| new)
            }
            ExpressionKind::Step { op, yields_old, target } => {
                let target = self.place(target)?;
                self.update(
                    &target,
                    *op,
                    Typed::one(if self.is_model_6() { Type::scalar(Scalar::LiteralInt) } else { INT }, ONE),
                )
                .map(|[old, new]| if *yields_old { old } else { new })
            }
            ExpressionKind::Construct(name, arguments) => {
                let (ty, mut scalars) = (self.resolve(name)?, self.scalars(arguments)?);
                if let ([only], Some(numeric)) = (&scalars[..], ty.as_numeric()) {
                    scalars = vec![*only; numeric.shape.count() as usize];
                }
                self.assemble(scalars, &ty)
            }
            ExpressionKind::SizeOf(argument) => {
                let ty = match &**argument {
                    TypeArgument::Type(name) => self.resolve(name)?,
                    TypeArgument::Value(value) => self.apart(|this| this.place(value))?.1.ty,
                };
                Ok(Typed::one(UINT, Value::Constant(ty.size(Packing::Buffer) as u32)))
            }
            ExpressionKind::Text(_) => Err(Error::new("a string is not a value")),
            _ => Err(Error::new("a list in braces can only initialise a variable")),
        }
    }

    fn operation(&mut self, op: Binary, [left, right]: &'a [Expression; 2]) -> Result<Place> {
        let place = self.place(left)?;
        if matches!(place.ty, Type::Struct(_)) {
            return self.argument(right).and_then(|right| self.overloaded(op.symbol(), place, Some(right)));
        }
        let left = self.at(left.span, |this| this.load(&place))?;
        if matches!(op, Binary::And | Binary::Or) && self.is_model_6() {
            return self.short_circuit(op, left, right).map(Place::from);
        }
        match self.value(right)? {
            right @ Typed { ty: Type::Struct(_), .. } => self.overloaded(op.symbol(), left.into(), Some(right.into())),
            right => self.binary(op, left, right).map(Place::from),
        }
    }

    /// The old value and the new.
    fn update(&mut self, target: &Place, op: Binary, right: Typed) -> Result<[Typed; 2]> {
        let old = self.load(target)?;
        let result = self.binary(op, old.clone(), right)?;
        let new = self.convert(result, &target.ty)?;
        self.store(target, &new).map(|()| [old, new])
    }

    /// Shader Model 6 evaluates only the operand that a scalar condition needs; fxc evaluates all.
    fn short_circuit(&mut self, op: Binary, left: Typed, right: &'a Expression) -> Result<Typed> {
        let left = self.as_kind(left, Scalar::Bool)?;
        let first_var = self.code.vars;
        let (nodes, right) = self.apart(|this| this.value(right))?;
        let test = (left.parts.len() == 1 && right.parts.len() == 1).then_some(left.parts[0]);
        let values = if op == Binary::And {
            [(nodes, right), (Vec::new(), left.clone())]
        } else {
            [(Vec::new(), left.clone()), (nodes, right)]
        };
        let [first, second] = self.guarded(test, values, first_var)?;
        self.binary(op, left, if op == Binary::And { first } else { second })
    }

    fn conditional(&mut self, [test, yes, no]: &'a [Expression; 3]) -> Result<Typed> {
        let test = self.value(test).and_then(|test| self.as_kind(test, Scalar::Bool))?;
        let first_var = self.code.vars;
        let values = [self.apart(|this| this.value(yes))?, self.apart(|this| this.value(no))?];
        let [yes, no] =
            self.guarded((self.is_model_6() && test.parts.len() == 1).then_some(test.parts[0]), values, first_var)?;
        self.choose(test, yes, no)
    }

    /// Adds the code of two operands, under a test if there is one. An operand that does not run is undefined.
    fn guarded(
        &mut self,
        test: Option<Value>,
        operands: [(Vec<Node>, Typed); 2],
        first_var: Var,
    ) -> Result<[Typed; 2]> {
        let [(mut then, yes), (mut otherwise, no)] = operands;
        // Arithmetic into variables of its own is harmless when it is not needed, and cheaper than a branch.
        let is_harmless = |node: &Node| matches!(node, Node::Assign(assign) if assign.target >= first_var.max(self.static_vars_end) && !matches!(assign.op, Op::Read(Indexed::Array(_), _)));
        match test.filter(|_| !then.iter().chain(&otherwise).all(is_harmless)) {
            Some(test) => {
                let mut kept = |value: Typed, block: &mut Vec<Node>| {
                    if value.parts.iter().all(|&part| self.code.bits(part).is_some()) {
                        return Ok(Place::from(value));
                    }
                    let (mut nodes, value) = self.apart(|this| this.settled(value))?;
                    let place = self.local(value.ty.clone())?;
                    nodes.append(&mut self.apart(|this| this.store(&place, &value))?.0);
                    block.append(&mut nodes);
                    Ok::<_, Error>(place)
                };
                let places = [kept(yes, &mut then)?, kept(no, &mut otherwise)?];
                self.push(Node::If { is_reversed: false, test, then, otherwise, at: self.location() });
                Ok([self.load(&places[0])?, self.load(&places[1])?])
            }
            None => {
                self.out.extend(then.into_iter().chain(otherwise));
                Ok([yes, no])
            }
        }
    }
}
