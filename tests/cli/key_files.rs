use crate::support::Sandbox;

/// Asserts a column's type, and that its keys, which are listed from least to greatest, sort so from any order.
#[track_caller]
fn assert_rising(key_type: &str, flags: &str, rising: &[&str]) {
    let sandbox = Sandbox::new();
    let mut arrivals: Vec<usize> = (0..rising.len()).collect();
    arrivals.sort_by_key(|place| (place + 1) * 7 % 11);
    let rows: String = arrivals.iter().map(|&place| format!("x;\"{}\"\n", rising[place])).collect();
    sandbox.write("k.csv", format!("other;key\n{rows}"));
    let order = sandbox.final_order(&format!("--replay k.csv {flags}"));
    assert_eq!(order.iter().map(|&key| rising[arrivals[key]]).collect::<Vec<_>>(), rising);
    assert_eq!(sandbox.summary(&format!("--replay k.csv {flags}"))["key_type"], key_type);
}

#[test]
fn numbers_sort_by_value() {
    assert_rising(
        "int",
        "",
        &[
            "-10",
            "-9",
            "+2",
            "010",
            "9007199254740992",
            "9007199254740993",
            "123456789012345678901234567890123456789012",
        ],
    );
    assert_rising("float", "", &["-inf", "-1.5", ".097", "0.1", "999", "1e3", "1,000.5", "12,345,678"]);
    assert_rising("float", "", &["-1,5", ",097", "0,1", "9,75", "10", "1.000,5", "2 000"]);
    assert_rising("int", "", &["999", "1,000", "20,000", "1,000,000"]);
    assert_rising("int", "--decimal comma", &["5", "999", "1.234"]);
    assert_rising("float", "--decimal point", &["1.234", "5", "999"]);
}

#[test]
fn units_come_off_and_null_words_are_empty_cells() {
    assert_rising("float", "", &["($1,000.00)", "-$2", "0", "$9.5", "$120.00", "$1,200"]);
    assert_rising("float", "", &["9,50 €", "120,00 €", "1.200,00 €"]);
    assert_rising("int", "", &["$950", "$1,200"]);
    assert_rising("float", "", &["-3%", "0", "9%", "12.5%"]);
    assert_rising("int", "", &["0xf", "0x1A", "0x100"]);
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.write("k.csv", "key\n10\nNA\nNULL\n\\N\nNA\n9\n").updates("--replay k.csv"), "+0 +0");
    assert_eq!(sandbox.write("k.csv", "key\nUS\nNA\n\\N\nZA\n").updates("--replay k.csv"), "+0 +0 +2");
}

#[test]
fn natural_order_takes_numbers_by_value() {
    assert_rising("natural", "--key-type natural", &["9.0.0.1", "10.0.0.9", "10.0.0.10", "::2", "::a", "::10"]);
    assert_rising("natural", "--key-type natural", &["1.9.0", "1.10.0-rc.2", "1.10.0-rc.10", "v1.10.0"]);
    assert_rising("natural", "--key-type natural", &["1.9", "1.9.1", "1.10", "a02", "a2", "a10", "a10b", "b"]);
}

#[test]
fn times_months_and_short_years_sort_by_instant() {
    assert_rising("date", "", &["12:05 AM", "9:05 AM", "10:30", "1:00 PM"]);
    assert_rising("date", "", &["January", "Feb", "April", "Dec"]);
    assert_rising("date", "", &["Jan  9 06:00:01", "Jan 10 05:00:00", "Feb  1 00:00:00"]);
    assert_rising("date", "", &["23/12/30", "24/01/05", "24/02/01"]);
    assert_rising("date", "", &["30/12/23", "05/01/24", "01/02/24"]);
    assert_rising("date", "--date-format %M:%S.%f", &["09:59.25", "09:59.5", "10:00.0"]);
    assert_rising(
        "date",
        "--date-format '%F %R %Z'",
        &["2024-01-05 12:00 CET", "2024-01-05 11:30 UTC", "2024-01-05 07:00 EST"],
    );
    assert_rising("date", "--date-format %y", &["69", "99", "00", "68"]);
}

#[test]
fn dates_sort_by_instant() {
    assert_rising(
        "date",
        "",
        &["2015-01-01T02:30:00+02:00", "2015-01-01T01:00:00Z", "2015/01/01 01:00:01", "2014-12-31T23:00:00-05:00"],
    );
    assert_rising("date", "", &["Dec 31 1999", "Jan 1 2000", "Feb 2 2000", "Apr 10 2000"]);
    assert_rising("date", "", &["02.01.2000", "31.01.2000", "01.02.2000"]);
    assert_rising("date", "", &["1/2/2000 11:00 AM", "1/2/2000 1:00 PM", "1/31/2000", "2/1/2000"]);
    assert_rising("date", "--date-format %d/%m/%y", &["02/01/99", "01/02/99", "01/01/03"]);
    assert_rising("date", "--date-format month-first", &["01/02/2024", "02/01/2024"]);
}

#[test]
fn text_sorts_by_code_point() {
    assert_rising("text", "", &["00M", "0E0", "1E2", "AAA", "Zoo", "a, b", "apple", "é", "\u{ffee}", "😀"]);
    assert_rising("text", "--key-type text", &["10", "9", "NaN"]);
}

#[test]
fn what_cannot_be_ordered_safely_is_refused_with_its_row() {
    let sandbox = Sandbox::new();
    let columns: [(&str, &[&str]); 17] = [
        ("5%\n0.5", &["row 3", "unit"]),
        ("1.2\n1.3\n1.2.1", &["row 4", "--key-type natural"]),
        ("2024-01-05 10:00 IST\n2024-01-05 10:00 UTC", &["row 3", "offset"]),
        ("2024-01-05 10:00\n11:00", &["row 3", "lacks"]),
        ("$10\n€9", &["row 2", "row 3", "unit"]),
        ("10 kg\n9 g", &["row 2", "`10 kg`"]),
        ("(10.5)\n(9)\n3-", &["row 2", "`(10.5)`"]),
        ("1\n2\nthree\n4", &["row 4", "`three`"]),
        ("n/a\nn/a\nn/a\n4\n5", &["row 2", "`n/a`"]),
        ("1.5\nNaN\n2", &["row 3", "NaN"]),
        ("1,5\n2.5", &["row 2", "decimal comma", "row 3"]),
        ("999\n1.234", &["row 3", "--decimal"]),
        ("01/02/2024\n03/04/2024", &["row 2", "--date-format"]),
        ("31/01/2024\n01/31/2024", &["row 2", "day first", "row 3"]),
        ("2024-01-05\n2024-02-30", &["row 3", "2024-02-30"]),
        ("2024-01-05\nsoon\n2024-01-06", &["row 3", "`soon`"]),
        ("01/02/03\n04/05/06", &["row 2", "--date-format"]),
    ];
    for (cells, parts) in columns {
        let rows: String = cells.lines().map(|cell| format!("x;{cell}\n")).collect();
        sandbox
            .write("k.csv", format!("other;key\n{rows}"))
            .run("export --replay k.csv")
            .fails(2, parts)
            .fails(2, &["k.csv"]);
    }
    sandbox
        .write("k.csv", "key\n1\n1.5\n")
        .run("export --replay k.csv --key-type int")
        .fails(2, &["row 3", "not an integer"]);
    sandbox.write("k.csv", "price\nn/a\n1\n2\n").run("export --replay k.csv").fails(2, &["row 2", "`n/a`"]);
    sandbox
        .write("k.csv", "id,created_at\n1,2\n")
        .run("export --replay k.csv --key creatd_at")
        .fails(2, &["did you mean `created_at`"]);
    sandbox
        .write("k.csv", "1,n/a,7\n2,5,8\n3,6,9\n")
        .run("export --replay k.csv --key 2")
        .fails(2, &["row 1", "`n/a`"]);
    sandbox.write("k.csv", "key,key\n1,2\n").run("export --replay k.csv").fails(2, &["columns 1 and 2"]);
}

#[test]
fn an_equal_key_goes_last_and_a_delete_takes_the_oldest() {
    let sandbox = Sandbox::new();
    sandbox.write("k.csv", "op,key\ninsert,5\ninsert,1\nInsert,5.0\ninsert,9\nDELETE,5\ninsert,5\n");
    assert_eq!(sandbox.updates("--replay k.csv"), "+0 +0 +2 +3 -1 +2");
    sandbox
        .write("k.csv", "op,key\ninsert,5\ndelete,5\ndelete,5\n")
        .run("export --replay k.csv")
        .fails(2, &["k.csv: row 4", "no such key"]);
}

#[test]
fn every_algorithm_keeps_equal_keys_in_order_of_arrival() {
    let sandbox = Sandbox::new();
    for (algorithm, size) in sandbox.listed("algorithms").iter().flat_map(|name| [1, 2, 257].map(|size| (name, size))) {
        sandbox.write("k.csv", "key\n".to_owned() + &"7\n".repeat(size));
        assert_eq!(
            sandbox.final_order(&format!("--replay k.csv --algorithm {algorithm} --check")),
            (0..size).collect::<Vec<_>>()
        );
    }
}

#[test]
fn rows_with_an_empty_key_are_counted_and_skipped() {
    let sandbox = Sandbox::new();
    sandbox
        .write("k.csv", "id,size\n1,5\n2,\n3, \n4,2\n")
        .write("k.jsonl", "{\"key\":5}\n{\"key\":null}\n{}\n{\"key\":2}\n");
    for flags in ["k.csv --key size", "k.jsonl"] {
        let outcome = sandbox
            .run(&format!("simulate --replay {flags} --json --no-trace"))
            .fails(0, &["warning", "skipped 2 rows"]);
        assert_eq!(outcome.json()["skipped_rows"], 2);
    }
}

#[test]
fn a_last_row_of_totals_gets_a_warning() {
    Sandbox::new()
        .write("k.csv", "id,key\n1,5\n2,6\nTotal,11\n")
        .run("export --replay k.csv")
        .fails(0, &["warning", "row 4", "totals"]);
}

#[test]
fn json_lines_keep_large_integers_and_late_deletes() {
    let sandbox = Sandbox::new();
    sandbox.write("k.jsonl", "{\"ID\": 18446744073709551617, \"tags\": [1]}\n{\"id\": 18446744073709551616}\n");
    assert_eq!(sandbox.updates("--replay k.jsonl --key id"), "+0 +0");
    sandbox.write("k.jsonl", "{\"key\": 1}\n".repeat(500) + "{\"key\": 1, \"op\": \"delete\"}\n");
    assert_eq!(sandbox.summary("--replay k.jsonl")["deletes"], 1);
    sandbox.write("k.jsonl", "{\"key\": [1]}\n").run("export --replay k.jsonl").fails(2, &["row 1", "neither"]);
}

#[test]
fn a_single_column_is_read_whole() {
    let sandbox = Sandbox::new();
    let files = [
        "10\n9\n11\n",
        "price\n10,5\n9,5\n11\n",
        "price\n1,000,000\n999,999\n2,000,000\n",
        "Jan 2 2000\nJan 1 2000\nFeb 1 2000\n",
        "Flight Date\n2000-01-02 10:00\n2000-01-02 09:00\n2000-01-03 08:00\n",
        "full name\nBo Ek\nAl Oz\nCy Fu\n",
        "key\nEk, Bo\nAl\nOz, Cy\n",
        "key\nb\n#a\nc\n",
    ];
    for content in files {
        assert_eq!(sandbox.write("k.txt", content).updates("--replay k.txt"), "+0 +0 +2", "{content}");
    }
    assert_eq!(sandbox.write("k.txt", "b\na\nc\n").updates("--replay k.txt --header false"), "+0 +0 +2");
    assert_eq!(sandbox.write("k.txt", "10,5\n9,5\n11,5\n").updates("--replay k.txt --delimiter none"), "+0 +0 +2");
    sandbox.run("export --replay k.txt").fails(2, &["--delimiter none"]);
}
