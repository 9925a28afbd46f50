import pytest

from tests.support.sru import Library, published


@pytest.fixture
def library():
    return Library()


@pytest.fixture
async def sru(library):
    async with published(library) as visitor:
        yield visitor
