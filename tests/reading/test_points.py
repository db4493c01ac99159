import pytest

import kmexact as km

pytestmark = pytest.mark.filterwarnings("ignore::kmexact.InputWarning")

PLAIN = "m,alpha,ell\n1000,0.5,0.9\n3,0.75,1\n"


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        path = tmp_path / "points.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return km.reference(path, **options)

    return run


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", "\t").replace(".", ","),
        PLAIN.replace(",", " | "),
        f"```csv\n{PLAIN}```\n",
        " ℓ ,M,Α\r\n0.9,1E+3,1/2\r\n\r\n,,\r\n1,3.0,.75",
        'My "points;;\n;;\nm;α;ℓ\n1.000;0,5;9,0E-01\n3;0,750;1,000\n;;\n',
        "Results, m, alpha, ell\nm;alpha;ell\n1 000;0,5;1-0,1\n3;3/4;1\n",
        "sep=;\nm;alpha;L\n1'000;50%;90 %\n3;75,0%;100%\n",
        'm,alpha,ell\n"1,000","0.5" ,0.9\n3,0.75,1.000\n',
        'm,alpha,ell\n1000,"0,5","0,9"\n3,"0,75",1\n',
        "m,alpha,ell\n1000.000,0.500,0.900\n3.000,0.750,1.000\n",
        'm,alpha,ell\n１０００,="1/2",\'9/10\n3,=3/4,1\n',
        "# m  alpha ell\n 1.0e+03  5.0D-01 0.9\n# a remark, with commas\n3 0.75 1 \n",
        ",m,alpha,ell,\n0,1000,0.5,0.9,\n,m,alpha,ell,\n1,3,0.75,1,a remark\n",
        '"two\nlines",m,$\\alpha$,$\\ell$\n"a\nb",1000,0.5,0.9\n,3,0.75,1\n',
        "Données\nm,alpha,ell\n1000,0.5,0.9\n3,0.75,1\n".encode("cp1252"),
        '[{"m": 1e3, "alpha": 0.5, "ell": "9/10"}, {"ell": 1.000, "m": "3", "alpha": 0.75}]',
    ],
)
def test_files_as_people_save_them(read, content):
    expected = [str(km.R.value(1000, "1/2", "9/10")), str(km.R.value(3, "3/4", 1))]
    assert [str(point.value) for point in read(content)] == expected


@pytest.mark.parametrize(
    "date",
    ["2-Jan", "Jan-02", "01. Feb", "1/2/2024", "1/2/24", "2024-01-02", "01.02.2024", "01/02"],
)
def test_a_fraction_that_became_a_date(read, date):
    with pytest.raises(km.InputError, match=r"row 4: .* looks like a date"):
        read(f"{PLAIN}5,{date},1\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("m;alpha;ell\n1,000;0,5;1\n", "row 2: the ',' in '1,000' may mark .* write 1000 or 1"),
        ("m,alpha,ell\n1.000,0.5,1\n", "row 2: .* decimals or thousands"),
        ("m;alpha;ell\n1.000;1/2;1\n", "row 2: .* decimals or thousands"),
        ("m,alpha,ell\n10,0,1,1\n", "row 2: there are more cells .* point for decimals"),
        ("m,alpha,ell,\n10,0,1,1\n", "row 2: there are more cells"),
        ("m,alpha,ell,note\n1,000,0.5,0.9\n", "row 2: '000' looks like the end"),
        ("m alpha ell x\n1 0.5 0.9\n", "row 2: there are fewer cells"),
        ("Title\n\nm,alpha,ell\n\n1,,1\n", "row 5: alpha is empty"),
        ('m,alpha,ell,x\n1,1,1,"a\nb"\n1,45293,1\n', "row 3: alpha = '45293' is out of range"),
        ('m,alpha,ell,x\n1,1,1,"a\n2,1,1,b\n', "row 2: a quotation mark is unmatched"),
        ("m,alpha,ell\n10²,1,1\n", "row 2: cannot read m"),
        ("m,alpha,ell\n2.5,1,1\n", "row 2: m = '2.5' is not a whole number"),
        ("m,alpha,ell\n9^9^9^9,1,1\n", "row 2: .* digits"),
        ("m,alpha,α,ell\n1,1,1,1\n", r"columns 2 \('alpha'\) and 3 \('α'\) both mean alpha"),
        ("m,alpha\n1,1\n", "row 1: the header has no column ell"),
        ("m,?,?\n1,1,1\n", "a letter was lost"),
        ("1,0.5,0.9\n", "no header row"),
        ('{"m" 0, "alpha": 0.5, "ell": 1}', "no header row"),
        ("m,alpha,ell\n", "there are no points"),
        ("\n", "is empty"),
        (b"PK\x03\x04\x14\x00", "is a workbook"),
        ('[{"m": 1,', "line 1: the JSON is broken"),
        ('{"m": 1}', "no column alpha"),
        ('[{"m": 1}, 2]', "JSON of another shape"),
        pytest.param("[" * 10**5, "nested too deeply", id="deep"),
        ('[{"m": 1, "m": 2}]', "same key twice"),
        ("m,alpha,ell,quantity\n1,1,1,R\n1,1,1,S\n", "the rows differ in the column quantity"),
        ("m,alpha,ell,quantity\n1,1,1,7\n", "row 2: there is no quantity '7'"),
        ("m,alpha,ell,quantity\n1,1,1,c\n", "there is no column n"),
        ("m,n,alpha,ell,quantity\n2,1,1,1,c\n", "row 2: .* has m > n"),
    ],
)
def test_what_is_wrong_is_named(read, content, message):
    with pytest.raises(km.InputError, match=message):
        read(content)


def test_no_carried_cell_is_lost_to_a_clash_of_names(read):
    table = read("m,alpha,ell,x,x,,value,input_value,format\n1,1,1,a,b,c,d,e,float64\n")
    assert table[0].columns == {
        "x": "a",
        "x_2": "b",
        "column_6": "c",
        "input_value_2": "d",
        "input_value": "e",
        "input_format": "float64",
    }


def test_notes_on_doubtful_input(read):
    assert "column n is only carried" in read("m,n,alpha,ell\n1,2,1,1\n").notes[0]
    assert "not UTF-8" in read("m,alpha,ell,x\n1,1,1,é\n".encode("cp1252")).notes[0]


def test_lines_without_a_header_may_all_end_in_a_delimiter(tmp_path):
    (path := tmp_path / "points.csv").write_text("2,0.5,1,\n3,0.5,1,\n")
    assert [str(x.value) for x in km.reference(km.File(path, header=False), digits=3)] == [
        "6.25e-1",
        "5.47e-1",
    ]
