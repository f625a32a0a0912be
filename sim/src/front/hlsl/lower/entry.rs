//! The entry point: its attributes, its system values and its outputs.

use indexmap::IndexSet;

use super::argument::Given;
use super::overloads::takes_input;
use super::statements::text_of;
use super::{Frame, Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{Attribute, Function, Scalar, split_name};
use crate::front::hlsl::types::Type;
use crate::ir::{Node, Value, ZERO};
use crate::sm5::{Detail, Opcode, Stage, SystemInput, SystemValue};

impl<'a> Lowerer<'a> {
    fn defined(&self, name: &str) -> Result<&'a Function> {
        let found = self
            .names
            .functions
            .get(name)
            .and_then(|functions| functions.iter().rfind(|function| function.body.is_some()));
        self.check_read(name)?;
        found.copied().ok_or_else(|| {
            if let Some(unread) = self.module.unread.first().filter(|_| self.module.functions.is_empty()) {
                return self.sources.place(unread.error.clone(), unread.span);
            }
            let has_semantic = |function: &Function| {
                function.parameters.iter().chain([&function.result]).any(|one| one.semantic.is_some())
            };
            let is_entry = |function: &&Function| attribute(function, "numthreads").is_some() || has_semantic(function);
            let entries: IndexSet<&str> =
                self.module.functions.iter().filter(is_entry).map(|function| &*function.name).collect();
            let mut message = format!("`{}` has no function `{name}` to start from", self.sources.0[0].file.name());
            if !entries.is_empty() {
                message += &format!("; its entry points are {}", Vec::from_iter(entries).join(", "));
            }
            let error = Error::new(message).help("name the entry point with --entry, or with `entry` in the scenario");
            error.suggest_only(name, self.module.functions.iter().map(|function| &*function.name))
        })
    }

    pub(super) fn entry_point(&mut self, name: &str) -> Result<()> {
        let function = self.defined(name)?;
        self.frame = Frame { scope: split_name(&function.name).0.into(), ..Frame::default() };
        self.at(function.result.span, |this| {
            this.program.profile_at = this.location();
            this.reserve_registers();
            this.read_attributes(function)?;
            if this.program.profile.stage != Stage::Hull {
                return this.phase(function, None);
            }
            this.phase(function, Some((Opcode::ControlPointPhase, Detail::None)))?;
            let named = attribute(function, "patchconstantfunc").and_then(|attribute| attribute.arguments.first());
            let named = named.ok_or_else(|| Error::new("a hull shader needs [patchconstantfunc(\"name\")]"))?;
            let patch_function = this.at(named.span, |this| this.defined(text_of(named)?))?;
            this.at(patch_function.result.span, |this| {
                this.phase(patch_function, Some((Opcode::PatchConstantPhase, Detail::Instances(1))))
            })
        })
    }

    fn read_attributes(&mut self, function: &'a Function) -> Result<()> {
        let stage = self.program.profile.stage;
        match (stage, attribute(function, "numthreads")) {
            (Stage::Compute, Some(Attribute { arguments, span, .. })) => {
                let [x, y, z] = &arguments[..] else {
                    return self.at(*span, |_| Err(Error::new("[numthreads] takes three numbers")));
                };
                self.program.thread_group =
                    Some(([self.constant(x)?, self.constant(y)?, self.constant(z)?], self.sources.location(*span)));
            }
            (Stage::Compute, None) => {
                let error =
                    Error::new(format!("`{}` has no [numthreads], which a compute shader needs", function.name));
                return Err(error.help("add [numthreads(64, 1, 1)], or name another stage's profile, such as ps_5_0"));
            }
            _ => {}
        }
        if let Some(wave_size) = attribute(function, "wavesize") {
            self.program.wave_sizes = Some(self.wave_sizes(wave_size)?);
        }
        let repeats = attribute(function, if stage == Stage::Hull { "outputcontrolpoints" } else { "instance" });
        if let (Stage::Hull | Stage::Geometry, Some(count)) =
            (stage, repeats.and_then(|attribute| attribute.arguments.first()))
        {
            self.program.invocations_per_primitive = self.count(count, 32)?;
        }
        Ok(())
    }

    /// The attribute gives one size; or the least, the most, and perhaps the one that is preferred.
    fn wave_sizes(&mut self, Attribute { arguments, span, .. }: &'a Attribute) -> Result<(u32, u32)> {
        let sizes = arguments.iter().map(|size| self.count(size, 128)).collect::<Result<Vec<_>>>()?;
        let are_valid = sizes.iter().all(|&size| size >= 4 && size.is_power_of_two());
        self.at(*span, |_| match sizes[..] {
            [128, ..] => Err(unsupported("a wave of 128 lanes")),
            [only] if are_valid => Ok((only, only)),
            [least, most] | [least, most, _] if are_valid && least <= most => Ok((least, most)),
            _ => Err(Error::new("[WaveSize] takes a power of two from 4 up, or the least and the most of a range")),
        })
    }

    /// Runs a function on the stage's inputs. Each phase of a hull shader has statics of its own.
    fn phase(&mut self, function: &'a Function, start: Option<(Opcode, Detail)>) -> Result<()> {
        self.statics = Default::default();
        self.initialise_statics_in_order();
        let (body, ()) = self.apart(|this| {
            let (mut arguments, mut outputs) = (Vec::new(), Vec::new());
            for parameter in &function.parameters {
                let place = this.at(parameter.span, |this| {
                    let ty = this.type_of(parameter)?;
                    match takes_input(parameter) {
                        _ if parameter.qualifiers.is_uniform => {
                            Err(unsupported("a `uniform` parameter of the entry point"))
                        }
                        true => this
                            .input(&ty, parameter.semantic.as_deref())
                            .and_then(|parts| this.local_with(&Typed { ty, parts })),
                        false => this.local(ty),
                    }
                })?;
                if parameter.qualifiers.is_out {
                    this.count_render_targets(&place.ty, parameter.semantic.as_deref());
                    outputs.push(place.clone());
                }
                arguments.push(Given::from(place));
            }
            let result_type = this.type_of(&function.result)?;
            this.count_render_targets(&result_type, function.result.semantic.as_deref());
            let callee = this
                .best(&[function], &Frame::default(), &arguments, &[])?
                .ok_or_else(|| unsupported("a template as the entry point"))?;
            outputs.push(this.expand(&callee, None, &arguments)?.into());
            let values: Vec<Typed> = outputs.iter().map(|place| this.load(place)).collect::<Result<_>>()?;
            this.hand_on(&values);
            Ok(())
        })?;
        if let Some((opcode, detail)) = start {
            self.effect(opcode, detail, Vec::new(), 0);
        }
        self.code
            .body
            .extend([std::mem::take(&mut self.out), std::mem::take(&mut self.prologue), body].into_iter().flatten());
        Ok(())
    }

    pub(super) fn hand_on(&mut self, values: &[Typed]) {
        let words: Vec<_> = values
            .iter()
            .filter(|value| !matches!(value.ty, Type::Object(_)))
            .flat_map(|value| self.words_of(value))
            .collect();
        for (position, value) in (0..).zip(words).filter(|(_, value)| *value != Value::Undefined) {
            self.push(Node::Output { position, value, at: self.location() });
        }
    }

    /// A pixel shader's UAVs take the slots after its render targets.
    fn count_render_targets(&mut self, ty: &Type, semantic: Option<&str>) {
        if let Type::Struct(definition) = ty {
            definition
                .fields
                .iter()
                .for_each(|field| self.count_render_targets(&field.ty, field.semantic.as_deref().or(semantic)));
        } else if let Some(number) =
            semantic.map(str::to_ascii_lowercase).as_deref().and_then(|name| name.strip_prefix("sv_target"))
        {
            self.render_targets =
                self.render_targets.max(number.parse::<u8>().map_or(1, |number| u32::from(number) + 1));
        }
    }

    fn input(&mut self, ty: &Type, semantic: Option<&str>) -> Result<Vec<Value>> {
        self.spend(ty.scalars())?;
        match ty {
            Type::Struct(definition) => {
                let fields =
                    definition.fields.iter().map(|field| self.input(&field.ty, field.semantic.as_deref().or(semantic)));
                fields.collect::<Result<Vec<_>>>().map(|fields| fields.concat())
            }
            Type::Array(element, length) => Ok(self.input(element, semantic)?.repeat(*length as usize)),
            Type::Numeric(numeric) => {
                let semantic = semantic.ok_or_else(|| {
                    Error::new("an input of the entry point needs a semantic")
                        .help("add one, as in `: SV_DispatchThreadID`")
                })?;
                let stage = self.program.profile.stage;
                let system = system_value(semantic, stage);
                if stage == Stage::Compute && system.is_none() {
                    let known = ["SV_DispatchThreadID", "SV_GroupID", "SV_GroupThreadID", "SV_GroupIndex"];
                    return Err(
                        Error::new(format!("a compute shader has no input `{semantic}`")).suggest(semantic, known)
                    );
                }
                let register = self.input_registers;
                self.input_registers += 1;
                let component = |component: u32| {
                    let component = component % 4;
                    let Some((value, scalar)) = system else { return Value::Input(register, component as u8) };
                    let source = match value.register_name() {
                        Some(_) if SystemValue::PrimitiveId != value || stage != Stage::Pixel => {
                            Value::System(value, component as u8)
                        }
                        _ => {
                            self.program.system_inputs.push(SystemInput {
                                register,
                                component: component as usize,
                                value,
                            });
                            Value::Input(register, component as u8)
                        }
                    };
                    self.convert_scalar(source, scalar, numeric.scalar)
                };
                Ok((0..numeric.shape.count()).map(component).collect())
            }
            Type::Object(object) if object.kind == crate::front::hlsl::syntax::ObjectKind::Stream => Ok(vec![ZERO]),
            other => Err(unsupported(format!("a {other} as a parameter of the entry point"))),
        }
    }
}

fn attribute<'a>(function: &'a Function, name: &str) -> Option<&'a Attribute> {
    function.attributes.iter().find(|attribute| attribute.name == name)
}

fn system_value(semantic: &str, stage: Stage) -> Option<(SystemValue, Scalar)> {
    use SystemValue::*;
    let value = match (semantic.to_ascii_lowercase().trim_end_matches('0'), stage) {
        ("sv_position", Stage::Pixel) => return Some((Position, Scalar::Float)),
        ("sv_domainlocation", Stage::Domain) => return Some((DomainLocation, Scalar::Float)),
        ("sv_isfrontface", Stage::Pixel) => return Some((IsFrontFace, Scalar::Bool)),
        ("sv_dispatchthreadid", Stage::Compute) => ThreadId,
        ("sv_groupid", Stage::Compute) => GroupId,
        ("sv_groupthreadid", Stage::Compute) => ThreadIdInGroup,
        ("sv_groupindex", Stage::Compute) => ThreadIndexInGroup,
        ("sv_coverage", Stage::Pixel) => Coverage,
        ("sv_vertexid", Stage::Vertex) => VertexId,
        ("sv_instanceid", Stage::Vertex) => InstanceId,
        ("sv_gsinstanceid", Stage::Geometry) => GeometryInstanceId,
        ("sv_outputcontrolpointid", Stage::Hull) => ControlPointId,
        ("sv_primitiveid", Stage::Pixel | Stage::Geometry | Stage::Hull | Stage::Domain) => PrimitiveId,
        _ => return None,
    };
    Some((value, Scalar::Uint))
}
