//! The headings that a field is guessed from. Plants have such columns for other purposes too, so a guess
//! takes only a column that nothing else wants, and gives way where the cells do not bear it out.

use super::fields::{Field, noun};
use super::heading::Heading;
use crate::input::statement::TableKind;

/// These mean the time of a whole run. `Processing time` may as well be that of one piece.
pub const WHOLE_RUN: &str = "duration takes";

/// The lower, the better the heading fits.
pub fn rank(field: Field, heading: &Heading, kind: TableKind) -> Option<usize> {
    use Field::*;
    let place = |text: &str| spellings(field, kind).split(' ').position(|own| own == text && !own.is_empty());
    let is_per_amount = heading.per.is_some() && !heading.is_per_time();
    match field {
        TimePerUnit => {
            let is_other = ["setup", "labour", "labor", "cost"].iter().any(|word| heading.has_word(word));
            (heading.is_in_time() && is_per_amount && !is_other).then_some(0)
        }
        Duration if heading.per.is_some() => None,
        Duration if heading.stem.is_empty() && heading.is_in_time() => Some(usize::MAX),
        Duration | FixedTime | Wait | Within | At | Due | Release | Date => place(&heading.stem),
        _ if heading.is_in_time() => None,
        Quantity | Yields | Done => place(&heading.whole()).or_else(|| place(&heading.stem)),
        BatchSize | Step | StepName | Unit | Units | Note | Kept | Setups => place(&heading.whole()),
        _ => place(&heading.whole()).or_else(|| place(&noun(heading))),
    }
}

/// The best first, without spaces.
fn spellings(field: Field, kind: TableKind) -> &'static str {
    use TableKind::{Machines, Materials, Products, Rates, Stock};
    match (field, kind) {
        (Field::Done, _) => {
            "done made produced completed confirmed qtydone doneqty qtymade quantitydone volume quantity qty"
        }
        (Field::Order, Rates | TableKind::Progress) => "order job workorder productionorder salesorder wo",
        (Field::Product, Materials) => "product parent parentitem assembly finishedgood sku item article material part",
        (Field::Product, Products) => "product sku item article material part code id name",
        (Field::Item, Stock) => "item material component ingredient product sku article part code name",
        (Field::Item, _) => "component componentitem ingredient rawmaterial child material item part",
        (Field::Machine, Machines) => "press workstation station",
        (Field::Machine, _) => {
            "machine machines workcenter workcentre productionline line press workstation station resource equipment \
             machinetype machinegroup resourcegroup resourcetype"
        }
        (Field::Group, _) => "group groups machinegroup machinetype type resourcegroup resourcetype pool",
        (Field::Family, _) => "family setupfamily changeoverfamily productfamily setupgroup setupclass",
        (Field::Due, _) => {
            "neededon neededby requiredon requiredby wantedon wantedby deliverby deliveron shipby shipdate \
             promiseddate promisedate requesteddate"
        }
        (Field::Step, Materials | Products | TableKind::Progress) => "step operationno opno operation",
        (Field::Step, _) => {
            "stepno stepnumber operationno operationnumber opno opnr operno opseq operationseq operationsequence \
             sequence sequenceno seq seqno step operation op oper operationid opid stage phase stepname operationname"
        }
        (Field::StepName, _) => "stepname operationname step operation op stage operationdescription opdescription",
        (Field::Wait, _) => "wait waitbefore waittime waitingtime queue queuetime",
        (Field::Within, _) => "within maxwait maxwaittime maximumwait",
        (Field::FixedTime, _) => "fixedtime fixed plus setuptime setup setupduration",
        (Field::BatchSize, _) => "batchsize cavities noofcavities cavitation cavity piecespercycle partspercycle",
        (Field::Needs, _) => "needs requires resources tool tools tooling mould mold die crew operator",
        (Field::Duration, _) => {
            "duration takes processingtime processtime proctime runtime productiontime operationtime machinetime time \
             processing run production machine"
        }
        (Field::At, _) => "at fixedstart pinnedstart",
        (Field::Note, _) => "note notes remark remarks comment comments",
        (Field::Unit, _) => "unit uom unitofmeasure qtyunit quantityunit orderunit",
        (Field::Date, _) => "date dates at arrival arrivaldate receiptdate deliverydate availablefrom eta",
        (Field::Attribute, _) => "attribute attributes characteristic property by",
        (Field::Resource, _) => "resource resources crew tool mould mold name",
        (Field::Units, _) => "units count quantity qty number headcount people capacity available",
        (Field::Kept, _) => "kept",
        (Field::Setups, _) => "setups setupsof changeovers",
        (Field::Quantity, _) => {
            "quantity qty quantityperunit qtyperunit qtyper quantityper onhand qtyonhand stock amount usage uses volume"
        }
        (Field::Yields, _) => "yields",
        _ => "",
    }
}
