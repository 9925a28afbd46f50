import asyncio

from adapters.catalog import Hit
from crosswalks.limits import MIB
from crosswalks.record import Record
from gateway.access.memory_budget import Budget, PageBudget


def hits(number, size=2000):
    return [Hit(Record.lazy(b"0" * size, "marc21"))] * number


async def test_pages_built_at_once_share_the_budget_and_give_it_back():
    async def build():
        sizes.append(len(pages.fit(hits(pages.most_records(1000)))))
        await done.wait()

    pages, sizes, done = PageBudget(Budget(MIB)), [], asyncio.Event()
    tasks = [asyncio.create_task(build()) for _ in range(100)]
    await asyncio.sleep(0)
    assert sizes[:3] == [1000] * 3
    assert (min(sizes), sum(sizes) < 12_000) == (16, True)
    done.set()
    await asyncio.gather(*tasks)
    await asyncio.create_task(build())
    assert sizes[-1] == 1000


async def test_unread_responses_shorten_a_page_but_never_to_nothing():
    unread = Budget(MIB)
    pages = PageBudget(unread)
    unread.hold("a client", 100 * MIB)
    assert [len(pages.fit(each)) for each in (hits(1000), hits(5, 99_000), [])] == [16, 1, 0]
