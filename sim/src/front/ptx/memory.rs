//! Accesses in each space, generic addresses, and fences.

use super::lowerer::Lowerer;
use super::origins::Origin;
use super::syntax::{Instruction, Operand, Space, Type};
use crate::error::Result;
use crate::front::finish::unsupported;
use crate::ir::build::{Builder, Place, Scalar, U32};
use crate::ir::{Value, ZERO};
use crate::sm5::{Alu, AtomicOp, Manner, Order, Scope, SyncFlags};

/// The high halves of the generic addresses of shared and of local memory. No buffer has these.
const SHARED_WINDOW: Value = Value::Constant(0x7fff_0000);
const LOCAL_WINDOW: Value = Value::Constant(0x7ffe_0000);

/// What an access does, wherever it turns out to be.
struct Access {
    ty: Scalar,
    action: Action,
    manner: Manner,
}

enum Action {
    Load(u32),
    Store(Vec<Value>),
    Atomic(AtomicOp, Vec<Value>),
}

pub fn fence_of(scope: Scope, order: Order) -> SyncFlags {
    SyncFlags {
        uav_global: scope == Scope::Device,
        uav_group: true,
        shared: true,
        threads: false,
        order,
        is_causal: true,
    }
}

impl Instruction<'_> {
    fn scope(&self) -> Option<Scope> {
        self.choice(&["cta", "gpu", "sys", "gl"]).map(|choice| if choice == 0 { Scope::Group } else { Scope::Device })
    }

    fn order(&self) -> Option<Order> {
        self.choice(&["acquire", "release", "acq_rel", "sc"])
            .map(|choice| [Order::Acquire, Order::Release, Order::Both][choice.min(2)])
    }

    fn atomic_op(&self, ty: Type) -> Option<AtomicOp> {
        use AtomicOp::*;
        let [add, min, max] = match (ty.scalar.is_float(), ty.is_signed) {
            (true, _) => [FloatAdd, FloatMin, FloatMax],
            (_, true) => [Add, IMin, IMax],
            _ => [Add, UMin, UMax],
        };
        let choice = self.choice(&["add", "min", "max", "and", "or", "xor", "exch", "cas", "inc", "dec"])?;
        Some([add, min, max, And, Or, Xor, Exchange, CompareExchange, Increment, Decrement][choice])
    }
}

impl Access {
    fn make(&self, builder: &mut Builder, place: Place) -> Result<Vec<Value>> {
        match &self.action {
            &Action::Load(count) => Ok(builder.load(place, self.ty, count, self.manner)),
            Action::Store(values) => builder.store(place, self.ty, values, self.manner).map(|()| Vec::new()),
            Action::Atomic(op, operands) => {
                let address = builder.atomic_address(place)?;
                builder.atomic(address, *op, self.ty, operands, self.manner).map(|old| vec![old])
            }
        }
    }
}

impl Lowerer<'_> {
    pub fn fence(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let scope = instruction.scope().ok_or_else(|| instruction.refusal())?;
        self.builder.fence(fence_of(scope, instruction.order().unwrap_or_default()));
        Ok(())
    }

    pub fn address_space(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let (space, address) = (instruction.take(Space::named), self.read(instruction.at(1), Type::bits(64))?);
        let [low, high] = self.builder.code.halves(address);
        let window = match space {
            Some(Space::Shared) => Some(SHARED_WINDOW),
            Some(Space::Local) => Some(LOCAL_WINDOW),
            Some(Space::Global) => None,
            Some(Space::Constant) if instruction.name == "cvta" => None,
            _ => return Err(instruction.refusal()),
        };
        if instruction.name == "isspacep" {
            let is_inside = window.map_or((Alu::ULt, LOCAL_WINDOW), |window| (Alu::IEq, window));
            let is_inside = self.builder.alu(is_inside.0, &[high, is_inside.1]);
            return self.write(instruction.at(0), Type::TRUTH, is_inside);
        }
        let is_from_generic = instruction.has("to");
        let converted =
            window.map_or(address, |window| self.builder.code.pair([low, if is_from_generic { ZERO } else { window }]));
        self.write(instruction.at(0), instruction.ty()?, converted)
    }

    pub fn access(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let (ty, space, order) = (instruction.ty()?, instruction.take(Space::named), instruction.order());
        let count = instruction.choice(&["v2", "v4", "v8"]).map_or(1, |choice| 2 << choice);
        let is_an_atomic = matches!(instruction.name, "atom" | "red");
        let is_ordered = instruction.has("relaxed") || order.is_some() || is_an_atomic;
        let scope = instruction.scope().or(is_ordered.then_some(Scope::Device));
        let is_coherent =
            instruction.choice(&["volatile", "cg", "cv", "wt", "mmio"]).is_some() || scope == Some(Scope::Device);
        instruction.has("nc");
        let first = 1 + usize::from(instruction.name == "atom");
        let mut read = |operands: &[&Operand<'_>]| {
            operands.iter().map(|operand| self.read(operand, ty)).collect::<Result<Vec<_>>>()
        };
        let action = match (instruction.name, instruction.atomic_op(ty)) {
            ("ld" | "ldu", None) => Action::Load(count),
            ("st", None) => Action::Store(read(&Vec::from_iter(instruction.at(1).items()))?),
            (_, Some(op)) if is_an_atomic && count == 1 => {
                Action::Atomic(op, read(&[instruction.at(first), instruction.at(first + 1)][..op.operands() as usize])?)
            }
            _ => return Err(instruction.refusal()),
        };
        let access = Access { ty: ty.scalar, action, manner: Manner { is_coherent, scope, ..Manner::default() } };
        let places = self.places(space, instruction.address().unwrap_or(instruction.at(0)), is_an_atomic)?;
        let flags = order.zip(scope).map(|(order, scope)| fence_of(scope, order));
        let results = self
            .builder
            .in_order(flags, |builder| in_one_of(builder, &places, &access))
            .map_err(|error| error.within(format!("`{}`", instruction.spelling)))?;
        instruction
            .at(0)
            .items()
            .iter()
            .zip(results)
            .filter(|_| instruction.name != "red")
            .try_for_each(|(target, value)| self.write(target, ty, value))
    }

    /// Where an address may point: each place but the last with the test that it does.
    fn places(
        &mut self,
        space: Option<Space>,
        address: &Operand<'_>,
        is_for_an_atomic: bool,
    ) -> Result<Vec<(Value, Place)>> {
        let (base, offset) =
            if let Operand::Sum(base, offset) = address { (&**base, *offset as u32) } else { (address, 0) };
        let [low, high] = self.read(base, Type::bits(64)).map(|address| self.builder.code.halves(address))?;
        let at = |builder: &mut Builder, origin: Option<Place>, buffer: Value| {
            let start = builder.code.pair([ZERO, buffer]);
            let origin = origin.unwrap_or_else(|| builder.addressed(start));
            builder.step(origin, low, 1).plus(offset)
        };
        let origin = self.frame.origins.as_ref().map_or(Origin::Unknown, |origins| origins.origin(base));
        let (origin, buffer) = match (origin, space) {
            (Origin::Variable(variable), _)
                if matches!(self.module.variables[variable].space, Space::Global | Space::Constant) =>
            {
                (None, self.home(variable).map(|home| self.builder.code.halves(home.address)[1])?)
            }
            (Origin::Variable(variable), _) => (Some(self.home(variable)?.origin), ZERO),
            (Origin::Parameter(parameter), None | Some(Space::Global)) => {
                let home = self.home(parameter)?;
                let place = self.builder.step(home.origin, home.address, 1).plus(4);
                (None, self.builder.load(place, U32, 1, Manner::default())[0])
            }
            (_, Some(Space::Shared)) => (self.shared, ZERO),
            (_, Some(Space::Local)) => (self.local, ZERO),
            (_, Some(Space::Parameter)) => {
                return Err(unsupported("an address of a parameter that is chosen at run time"));
            }
            (_, Some(_)) => (None, high),
            (_, None) => {
                let windows = [
                    (self.shared_is_generic, SHARED_WINDOW, self.shared),
                    (self.local_is_generic && !is_for_an_atomic, LOCAL_WINDOW, self.local),
                ];
                let builder = &mut self.builder;
                let mut places =
                    Vec::from_iter(windows.into_iter().filter(|window| window.0).map(|(_, window, origin)| {
                        (builder.alu(Alu::IEq, &[high, window]), at(builder, origin, ZERO))
                    }));
                places.push((ZERO, at(builder, None, high)));
                return Ok(places);
            }
        };
        Ok(vec![(ZERO, at(&mut self.builder, origin, buffer))])
    }
}

fn in_one_of(builder: &mut Builder, places: &[(Value, Place)], access: &Access) -> Result<Vec<Value>> {
    let (test, place) = match places {
        [(_, only)] => return access.make(builder, *only),
        _ => places[0],
    };
    let (mut then, first) = builder.apart(|builder| access.make(builder, place));
    let (mut otherwise, second) = builder.apart(|builder| in_one_of(builder, &places[1..], access));
    let results = Vec::from_iter(first?.into_iter().zip(second?).map(|values| (builder.register(access.ty), values)));
    for &(register, (first, second)) in &results {
        then.extend(builder.apart(|builder| builder.set(register, first)).0);
        otherwise.extend(builder.apart(|builder| builder.set(register, second)).0);
    }
    builder.push_if(test, then, otherwise);
    Ok(results.into_iter().map(|(register, _)| builder.get(register)).collect())
}
