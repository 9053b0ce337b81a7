import threading

from apiplan._solve.options import Options
from apiplan._solve.team import Team


def test_a_meeting_does_not_wait_for_a_thread_that_has_left():
    team, heard = Team(Options.checked(threads=3, work_limit=100), lambda: None), {}

    def work(index):
        heard[index] = [team.meet(index, (turn, index)) for turn in range(index)]

    team.start(work, beside=[])
    assert team.ended.wait(60)
    assert heard == {0: [], 1: [[(0, 1), (0, 2)]], 2: [[(0, 1), (0, 2)], [(1, 2)]]}


def test_a_thread_learns_whether_the_others_are_ready_for_a_meeting():
    team = Team(Options.checked(threads=2, work_limit=100), lambda: None)
    assert not team.announce(0)
    other = threading.Thread(target=team.meet, args=(1, "second"))
    other.start()
    while not team.announce(0):
        other.join(0.001)
    assert team.meet(0, "first") == ["first", "second"]
    other.join()
    assert not team.announce(1)
