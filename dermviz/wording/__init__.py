"""The sentences that go with a result. Each states what was measured."""
