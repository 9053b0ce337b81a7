"""From the planned sales of a product to what its makers must have released by each point."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from apiplan._plant.records cimport Product, Run, Sale
from apiplan._rules.booking cimport Booking
from apiplan._solve.search.state cimport set_number


cdef inline void _update(State* state, double* field, double value) noexcept nogil:
    if field[0] != value:
        set_number(state, field, value)


cdef void renew_wanted(State* state, Stock* stock) noexcept nogil:
    cdef const Product* product = stock.product
    cdef double total = 0, dropped = 0, peak = -INFINITY, quantity
    cdef Run* leaving
    cdef int point, index = 0
    for point in range(product.point_count + 1):
        while index < product.sale_count and product.sales[index].point == point:
            dropped, index = dropped + product.sales[index].quantity - stock.planned[index], index + 1
        peak = max(peak, stock.all_wanted[point] - dropped)
        _update(state, &stock.wanted[point], stock.all_wanted[point] - dropped)
        _update(state, &stock.wanted_peak[point], peak)
    index = 0
    for leaving in stock.exits.items[:stock.exits.count]:
        quantity = stock.all_exits[leaving - stock.exits.items]
        while index < product.sale_count and stock.exits.items + product.sales[index].exit == leaving:
            quantity, index = quantity - product.sales[index].quantity + stock.planned[index], index + 1
        total += quantity
        _update(state, &leaving.quantity, quantity)
        _update(state, &leaving.through, total)


cdef void keep_bookings(State* state, Stock* stock) noexcept nogil:
    cdef const Sale* sales = stock.product.sales
    cdef bint has_changed = False
    cdef double planned
    cdef int index
    memcpy(stock.bookings, stock.selling.bookings, stock.product.sale_count * sizeof(Booking))
    for index in range(0 if state.is_building else stock.product.sale_count):
        planned = sales[index].quantity if sales[index].is_firm else stock.bookings[index].served
        has_changed, stock.planned[index] = has_changed or planned != stock.planned[index], planned
    if has_changed:
        renew_wanted(state, stock)
