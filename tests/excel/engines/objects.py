"""Small parts for objects that look like COM's."""

# ruff: noqa: N802  The names are Excel's.

from tests.excel.engines.com import ComError, Dispatch, unwrapped


class Object(Dispatch):
    """`setters` maps a property to what setting it does. Whatever has no setter is only kept."""

    def __init__(self, setters=None, **members):
        vars(self).update(_setters=setters or {}, **members)

    def __setattr__(self, name, value):
        if name in self._setters:
            self._setters[name](unwrapped(value))
        if not hasattr(type(self), name):
            vars(self)[name] = value


class Collection(Object):
    def __init__(self, items, **members):
        super().__init__(_items=items, **members)

    Count = property(lambda self: len(self._items()))

    def Item(self, key):
        for number, item in enumerate(self._items(), start=1):
            if key == number or (isinstance(key, str) and key == item.Name):
                return item
        raise ComError(f"There is no {key}.")

    __call__ = Item

    def __iter__(self):
        return iter(self._items())


def sets(target, name, convert=lambda value: value):
    return lambda value: setattr(target, name, convert(value))


def colour(blue_green_red):
    return int.from_bytes(blue_green_red.to_bytes(3, "little"), "big")
