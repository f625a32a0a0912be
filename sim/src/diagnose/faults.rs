//! Puts accesses that missed their resource into words.

use super::finding::finding;
use super::races::Hazards;
use crate::figures::plural;
use crate::kernel::Catalogue;
use crate::measure::{BadAddress, Fault, FaultKind, Tallies};
use crate::report::{Finding, Severity};
use crate::sm5::{Language, Opcode, Slot};

/// A load past the end is defined, so it is reported only `with_loads`, and never if a sampler makes it.
/// CUDA has no bounds, so there a write past the end is an error.
pub fn describe_faults(
    tallies: &Tallies,
    hazards: &Hazards,
    catalogue: &Catalogue,
    with_loads: bool,
    language: Language,
) -> Vec<Finding> {
    let samples = |site| matches!(catalogue.sites[site as usize].opcode, Opcode::Sample { .. } | Opcode::Gather { .. });
    let mut faults: Vec<_> = tallies.faults.iter().collect();
    faults.retain(|((site, kind), _)| *kind != FaultKind::ZeroLoaded || (with_loads && !samples(site.index)));
    faults.sort_by_key(|((site, _), _)| *site);
    faults.dedup_by_key(|((site, kind), _)| (site.index, *kind));
    let describe = |(&(site, kind), fault): (&(_, FaultKind), &Fault)| {
        let steers =
            hazards.steering.contains(&site) && matches!(kind, FaultKind::DroppedAtomic | FaultKind::UndefinedValue);
        let use_of_it = if steers { ", which reaches a branch or an address" } else { "" };
        let (spot, site) = (catalogue.spot(site), &catalogue[site]);
        let (kind, severity, effect) = match kind {
            FaultKind::DroppedWrite | FaultKind::DroppedAtomic if language == Language::Cuda => {
                ("out_of_bounds", Severity::Error, "would fault or overwrite other data")
            }
            FaultKind::ZeroLoaded => ("out_of_bounds", Severity::Warning, "gives 0"),
            FaultKind::DroppedWrite => ("out_of_bounds", Severity::Warning, "is dropped"),
            FaultKind::DroppedAtomic => {
                ("out_of_bounds", Severity::Warning, "is dropped and returns an undefined value")
            }
            FaultKind::UndefinedValue => ("out_of_bounds", Severity::Warning, "returns an undefined value"),
            FaultKind::Unbound => ("out_of_bounds", Severity::Warning, "reads zeros and writes nothing"),
            FaultKind::UndefinedBuffer => ("undefined_memory", Severity::Error, "makes the whole UAV undefined"),
            FaultKind::UndefinedSharedMemory => {
                ("undefined_memory", Severity::Error, "makes all shared memory undefined")
            }
        };
        let reason = match fault.cause {
            BadAddress::NoResource { element: Slot::TRAP } if site.resource == Slot::ADDRESSED_NAME => {
                let message = format!(
                    "thread {} traps, as a failed assertion does ({} in all)",
                    fault.thread,
                    plural(fault.count, "time")
                );
                return finding("trap", Severity::Error, message).at(spot, "traps");
            }
            BadAddress::NoResource { element } if site.resource == Slot::ADDRESSED_NAME => {
                format!("the address, whose high half is {element:#x}, is in no buffer")
            }
            other => cause(other),
        };
        let message = format!(
            "`{}` on `{}` {effect}{use_of_it}: in thread {}, {} ({} in all)",
            site.opcode.name(),
            site.resource,
            fault.thread,
            reason,
            plural(fault.count, "time")
        );
        finding(kind, severity, message).at(spot, "out of bounds")
    };
    faults.into_iter().map(describe).collect()
}

fn cause(address: BadAddress) -> String {
    match address {
        BadAddress::Misaligned { offset, bytes } => format!("byte offset {offset} is not a multiple of {bytes}"),
        BadAddress::NoResource { element } => {
            format!("it picks element {element}, for which the scenario gives no such buffer")
        }
        BadAddress::PastTheStride { offset, stride } => {
            format!("byte offset {offset} reaches past the stride of {stride} bytes")
        }
        BadAddress::PastTheElements { index, elements } => format!("index {index} is past its {elements} elements"),
        BadAddress::PastTheBytes { offset, bytes } => format!("byte offset {offset} reaches past its {bytes} bytes"),
        BadAddress::Outside { element, extent } => format!("element {element:?} is outside its extent of {extent:?}"),
    }
}
