! A predator and its prey in two patches, for AUTO-07p: U = (R1, C1, R2, C2). The parameter is patch 1's capacity.

SUBROUTINE FUNC(NDIM, U, ICP, PAR, IJAC, F, DFDU, DFDP)
  IMPLICIT NONE
  INTEGER, INTENT(IN) :: NDIM, ICP(*), IJAC
  DOUBLE PRECISION, INTENT(IN) :: U(NDIM), PAR(*)
  DOUBLE PRECISION, INTENT(OUT) :: F(NDIM)
  DOUBLE PRECISION, INTENT(INOUT) :: DFDU(NDIM, NDIM), DFDP(NDIM, *)
  DOUBLE PRECISION, PARAMETER :: D = 0.1D0, M = 0.4D0
  DOUBLE PRECISION :: K, S
  INTEGER :: R, C

  IF (IJAC > 0) DFDU = 0
  DO R = 1, 3, 2
    C = R + 1
    K = MERGE(PAR(1), 1.2D0, R == 1)
    S = 1/(1 + U(R))
    F(R) = U(R)*(1 - U(R)/K - U(C)*S)
    F(C) = U(C)*(U(R)*S - M - D) + D*U(6 - C)
    IF (IJAC == 0) CYCLE
    DFDU(R, R) = 1 - 2*U(R)/K - U(C)*S*S
    DFDU(R, C) = -U(R)*S
    DFDU(C, R) = U(C)*S*S
    DFDU(C, C) = U(R)*S - M - D
    DFDU(C, 6 - C) = D
  END DO
  IF (IJAC < 2) RETURN
  DFDP(:, 1) = [(U(1)/PAR(1))**2, 0D0, 0D0, 0D0]
END SUBROUTINE FUNC

! With equal capacities, the equilibrium is that of one patch.
SUBROUTINE STPNT(NDIM, U, PAR, T)
  IMPLICIT NONE
  INTEGER, INTENT(IN) :: NDIM
  DOUBLE PRECISION, INTENT(INOUT) :: U(NDIM), PAR(*)
  DOUBLE PRECISION, INTENT(IN) :: T

  PAR(1) = 1.2D0
  U = [2D0/3, 20D0/27, 2D0/3, 20D0/27]
END SUBROUTINE STPNT

! AUTO links against these, which serve other kinds of problem.
SUBROUTINE BCND
END SUBROUTINE BCND
SUBROUTINE ICND
END SUBROUTINE ICND
SUBROUTINE FOPT
END SUBROUTINE FOPT
SUBROUTINE PVLS
END SUBROUTINE PVLS
