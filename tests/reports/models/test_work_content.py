import pytest

from reports.certificates import work
from reports.models.work_content import ProcedureDefinition, Work, WrittenPoint, WrittenTest
from reports.procedures.definition import ProcedureDefinitionSerializer


@pytest.mark.parametrize(
    ("kind", "serializer"),
    [
        (Work, work.WorkSerializer),
        (WrittenTest, work.TestSerializer),
        (WrittenPoint, work.TestPointSerializer),
        (ProcedureDefinition, ProcedureDefinitionSerializer),
    ],
)
def test_a_type_has_just_the_fields_that_are_checked(kind, serializer):
    assert set(kind.__annotations__) == set(serializer().fields)
