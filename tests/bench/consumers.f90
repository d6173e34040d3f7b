! Consumers on a living resource, for AUTO-07p. The parameters are log10(alpha) and log10(beta).
! The benchmark writes community.inc: SPECIES, PATCHES, the rates C, the fertilities B, and a starting point.

SUBROUTINE FUNC(NDIM, U, ICP, PAR, IJAC, F, DFDU, DFDP)
  IMPLICIT NONE
  INCLUDE 'community.inc'
  INTEGER, INTENT(IN) :: NDIM, ICP(*), IJAC
  DOUBLE PRECISION, INTENT(IN) :: U(SPECIES + 1, PATCHES), PAR(*)
  DOUBLE PRECISION, INTENT(OUT) :: F(SPECIES + 1, PATCHES)
  DOUBLE PRECISION, INTENT(INOUT) :: DFDU(SPECIES + 1, PATCHES, SPECIES + 1, PATCHES), DFDP(SPECIES + 1, PATCHES, *)
  INTEGER, PARAMETER :: R = SPECIES + 1
  DOUBLE PRECISION :: RATE(R), MOVED(R, PATCHES)
  INTEGER :: I, K

  RATE(:SPECIES) = 10**PAR(1)
  RATE(R) = 10**PAR(2)
  DO I = 1, R
    MOVED(I, :) = RATE(I)*(SUM(U(I, :))/PATCHES - U(I, :))
  END DO
  DO K = 1, PATCHES
    F(:SPECIES, K) = (C(K, :)*U(R, K) - 1)*U(:SPECIES, K) + MOVED(:SPECIES, K)
    F(R, K) = U(R, K)*(B(K) - U(R, K) - SUM(C(K, :)*U(:SPECIES, K))) + MOVED(R, K)
  END DO
  IF (IJAC == 0) RETURN

  DFDU = 0
  DO K = 1, PATCHES
    DO I = 1, R
      DFDU(I, K, I, :) = RATE(I)/PATCHES
      DFDU(I, K, I, K) = DFDU(I, K, I, K) - RATE(I)
    END DO
    DO I = 1, SPECIES
      DFDU(I, K, I, K) = DFDU(I, K, I, K) + C(K, I)*U(R, K) - 1
      DFDU(I, K, R, K) = C(K, I)*U(I, K)
      DFDU(R, K, I, K) = -C(K, I)*U(R, K)
    END DO
    DFDU(R, K, R, K) = DFDU(R, K, R, K) + B(K) - 2*U(R, K) - SUM(C(K, :)*U(:SPECIES, K))
  END DO
  IF (IJAC == 1) RETURN

  DFDP(:, :, 1:2) = 0
  DFDP(:SPECIES, :, 1) = LOG(10D0)*MOVED(:SPECIES, :)
  DFDP(R, :, 2) = LOG(10D0)*MOVED(R, :)
END SUBROUTINE FUNC

SUBROUTINE STPNT(NDIM, U, PAR, T)
  IMPLICIT NONE
  INCLUDE 'community.inc'
  INTEGER, INTENT(IN) :: NDIM
  DOUBLE PRECISION, INTENT(INOUT) :: U(NDIM), PAR(*)
  DOUBLE PRECISION, INTENT(IN) :: T

  U = START
  PAR(1:2) = LOG10(RATES)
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
