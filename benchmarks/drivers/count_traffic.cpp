// Preloaded into the command, this counts its collective calls through MPI's profiling interface. Rank 0
// prints them on standard error at the end, with the bytes of their results.
#include <mpi.h>

#include <cstdint>
#include <iostream>
#include <numeric>

namespace {

struct Traffic {
  std::int64_t calls = 0;
  std::int64_t bytes = 0;

  void add(std::int64_t items, MPI_Datatype type) {
    int size = 0;
    PMPI_Type_size(type, &size);
    ++calls;
    bytes += items * size;
  }
};

Traffic reductions;
Traffic gathers;

int size_of(MPI_Comm comm) {
  int size = 0;
  PMPI_Comm_size(comm, &size);
  return size;
}

}  // namespace

extern "C" {

int MPI_Allreduce(const void* sendbuf, void* recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm) {
  reductions.add(count, datatype);
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Allgather(const void* sendbuf, int sendcount, MPI_Datatype sendtype, void* recvbuf, int recvcount,
                  MPI_Datatype recvtype, MPI_Comm comm) {
  gathers.add(std::int64_t{recvcount} * size_of(comm), recvtype);
  return PMPI_Allgather(sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, comm);
}

int MPI_Allgatherv(const void* sendbuf, int sendcount, MPI_Datatype sendtype, void* recvbuf,
                   const int recvcounts[], const int displs[], MPI_Datatype recvtype, MPI_Comm comm) {
  gathers.add(std::reduce(recvcounts, recvcounts + size_of(comm), std::int64_t{0}), recvtype);
  return PMPI_Allgatherv(sendbuf, sendcount, sendtype, recvbuf, recvcounts, displs, recvtype, comm);
}

int MPI_Finalize() {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) {
    std::cerr << "traffic " << reductions.calls << ' ' << reductions.bytes << ' ' << gathers.calls << ' '
              << gathers.bytes << '\n';
  }
  return PMPI_Finalize();
}

}  // extern "C"
