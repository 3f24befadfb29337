from crossform.testing import check_conformance


def test_it_conforms():
    check_conformance("warranty", "storage")
