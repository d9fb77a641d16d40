#!/usr/bin/env bash
# scripts/mpirun_here.sh ARGS: mpirun for tests and benchmarks. Open MPI stays on this machine, over shared memory
# and loopback, and accepts root and more ranks than cores. Other MPIs ignore these settings.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_plm=isolated OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
export OMPI_MCA_btl_vader_single_copy_mechanism=none # Containers often forbid the others
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none
exec mpirun "$@"
