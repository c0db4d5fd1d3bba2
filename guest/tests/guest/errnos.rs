//! The numbers of errors, against lists that were not made from the table.

use std::collections::BTreeMap;

use sandtree_guest::catalog;
use sandtree_guest::embedder_types::Profile;

use crate::harness::image::Shelf;
use crate::harness::{PROFILES, Recorder, job_with};

/// WASI 0.1's errors, in the order of their numbers from 1 on.
const WASI: &str = "2big acces addrinuse addrnotavail afnosupport again already badf badmsg busy canceled child \
    connaborted connrefused connreset deadlk destaddrreq dom dquot exist fault fbig hostunreach idrm ilseq inprogress \
    intr inval io isconn isdir loop mfile mlink msgsize multihop nametoolong netdown netreset netunreach nfile nobufs \
    nodev noent noexec nolck nolink nomem nomsg noprotoopt nospc nosys notconn notdir notempty notrecoverable notsock \
    notsup notty nxio overflow ownerdead perm pipe proto protonosupport prototype range rofs spipe srch stale timedout \
    txtbsy xdev notcapable";

fn numbers(profile: Profile) -> BTreeMap<String, u32> {
    let job = job_with(profile, &Shelf::new([]), &Recorder::default());
    catalog().errnos.iter().map(|row| job.explain("", row.errno)).map(|it| (it.name, it.code)).collect()
}

#[test]
fn the_table_has_every_errno_in_the_order_of_the_enum() {
    let (_, rest) = include_str!("../../../wit/types.wit").split_once("enum errno {").unwrap();
    let lines = rest.split_once('}').unwrap().0.lines().map(str::trim);
    let declared: Vec<_> =
        lines.filter(|line| !line.starts_with("///")).filter_map(|it| it.strip_suffix(',')).collect();
    let rows = catalog().errnos;
    assert_eq!(rows.iter().map(|row| row.name.to_lowercase()).collect::<Vec<_>>(), declared);
    for (position, row) in rows.iter().enumerate() {
        assert_eq!(row.errno as usize, position, "{}", row.name);
    }
}

#[test]
fn ibms_numbers_are_those_of_its_list() {
    let [posix, ibm_i, zos] = PROFILES.map(numbers);
    let rows: Vec<Vec<_>> = include_str!("errno.tsv").lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), posix.len());
    for row in rows {
        assert_eq!(ibm_i[row[0]], row[1].parse().unwrap_or(posix[row[0]]), "{row:?}");
        assert_eq!(zos[row[0]].to_string(), if row[2] == "-" { row[1] } else { row[2] }, "{row:?}");
    }
}

#[test]
fn a_wasi_program_gets_wasis_number_or_else_ibm_is() {
    let [posix, ibm_i, zos] = PROFILES.map(numbers);
    for row in catalog().errnos {
        let name = row.name[1..].to_lowercase().replace("wouldblock", "again");
        let own = (1..).zip(WASI.split(' ')).find(|(_, known)| *known == name).map(|(number, _)| number);
        let expected = own.unwrap_or(ibm_i[&row.name]);
        assert!(own.is_some() || expected > 3000, "{}", row.name);
        assert_eq!([row.wasi.into(), posix[&row.name], row.zos.into()], [expected, expected, zos[&row.name]]);
    }
}

#[test]
fn no_two_errors_share_a_number_but_eagain_and_ewouldblock() {
    for mut numbers in PROFILES.map(numbers) {
        numbers.remove("EWOULDBLOCK");
        let names: BTreeMap<_, _> = numbers.iter().map(|(name, number)| (number, name)).collect();
        assert!(names.len() == numbers.len() && !names.contains_key(&0));
    }
}
